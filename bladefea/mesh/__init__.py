"""Ten-node tetrahedral meshes of the blade."""
