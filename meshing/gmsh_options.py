"""Every option of Gmsh that can change one of our meshes, at the value that we rely on.

Gmsh's own call to restore its defaults is of no use, as it also deletes the user's files of settings.
"""

_OFF = """
    General.Terminal Geometry.OldCircle Geometry.OldRuledSurface Geometry.MatchGeomAndMesh
    Mesh.FlexibleTransfinite Mesh.HighOrderOptimize Mesh.MaxNumThreads1D Mesh.MaxNumThreads2D
    Mesh.MeshOnlyEmpty Mesh.MeshOnlyVisible Mesh.MeshSizeFromCurvature Mesh.MeshSizeFromCurvatureIsotropic
    Mesh.MeshSizeFromParametricPoints Mesh.MeshSizeMin Mesh.NbPartitions Mesh.RecombineAll
    Mesh.SecondOrderIncomplete Mesh.SecondOrderLinear Mesh.SubdivisionAlgorithm Mesh.ToleranceEdgeLength
    Mesh.TransfiniteTri Mesh.QuasiTransfinite Mesh.SmoothCrossField Mesh.OldInitialDelaunay2D
"""
_ON = """
    General.NumThreads Geometry.AutoCoherence Geometry.OrientedPhysicals Geometry.ScalingFactor
    Mesh.AlgorithmSwitchOnFailure Mesh.ElementOrder Mesh.FirstElementTag Mesh.FirstNodeTag
    Mesh.MeshSizeExtendFromBoundary Mesh.MeshSizeFactor Mesh.MeshSizeFromPoints
    Mesh.CheckSurfaceNormalValidity Mesh.RandomSeed Mesh.RecombinationAlgorithm
    Mesh.RecombineNodeRepositioning Mesh.Renumber Mesh.Smoothing
"""
RELIED_ON: dict[str, float] = {
    **dict.fromkeys(_OFF.split(), 0),
    **dict.fromkeys(_ON.split(), 1),
    "General.AbortOnError": 2,
    "Geometry.Tolerance": 1e-8,
    "Mesh.Algorithm": 6,
    "Mesh.AnisoMax": 1e33,
    "Mesh.LcIntegrationPrecision": 1e-9,
    "Mesh.MaxRetries": 10,
    "Mesh.MeshSizeMax": 1e22,
    "Mesh.MinimumCircleNodes": 7,
    "Mesh.MinimumCurveNodes": 3,
    "Mesh.MinimumLineNodes": 2,
    "Mesh.RandomFactor": 1e-9,
    "Mesh.RecombineMinimumQuality": 0.01,
    "Mesh.RecombineOptimizeTopology": 5,
    "Mesh.SmoothRatio": 1.8,
}
