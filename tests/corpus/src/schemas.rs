//! The long forms that exchange files are read with. Each has whole tables, and types only for
//! what the tests name; `tests/rustc_long_forms.rs` compiles them in full.

macro_rules! long_forms {
    ($($name:ident $file:literal $only:tt)*) => {$(
        express_schema::express_schema!(concat!(env!("CORPUS"), "/long-forms/", $file, ".exp"), name = $name, only = $only, lints = allow);
    )*};
}

long_forms! {
    ap203 "ap203" []
    ap203e2 "ap203e2" []
    ap214e3 "ap214e3" [
        advanced_face, axis2_placement_3d, b_spline_curve_with_knots, circle, length_unit,
        next_assembly_usage_occurrence, oriented_edge, rational_b_spline_curve, si_unit, vertex_point,
        uncertainty_measure_with_unit, edge_curve, cartesian_point, product
    ]
    ap242e1 "ap242e1" []
    ap242e2 "ap242e2" []
    ap242e4 "ap242e4" []
    header_section "header_section" []
    ifc2x3 "ifc2x3" []
    ifc4 "ifc4" [
        IfcWallStandardCase, IfcAxis2Placement3D, IfcCartesianPointList3D, IfcBuildingStorey,
        IfcRelContainedInSpatialStructure, IfcPresentationLayerAssignment, IfcStyledItem
    ]
    ifc4x3 "ifc4x3" []
}
