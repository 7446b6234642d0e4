//! The EXPRESS schemas bundled with `express-schema`, embedded so that they need no files.

/// One embedded EXPRESS file.
#[derive(Debug, Clone, Copy)]
pub struct File {
    /// The file's name, as a macro call may give it.
    pub name: &'static str,
    /// The EXPRESS source.
    pub text: &'static str,
    /// Whether the file holds only part of the ISO schema whose name it bears.
    pub is_subset: bool,
}

macro_rules! files {
    ($($folder:literal, is_subset: $is_subset:literal => $($name:literal)*;)*) => {
        &[$($(File {
            name: concat!($name, ".exp"),
            text: include_str!(concat!("../", $folder, "/", $name, ".exp")),
            is_subset: $is_subset,
        }),*),*]
    };
}

/// Every bundled file.
pub static FILES: &[File] = files! {
    "modules", is_subset: false =>
        "Approval_mim"
        "Certification_mim"
        "Class_mim"
        "Classification_assignment_mim"
        "Date_time_assignment_mim"
        "Date_time_mim"
        "Description_assignment_mim"
        "Disposition_mim"
        "Document_and_version_identification_mim"
        "Document_definition_mim"
        "External_item_identification_assignment_mim"
        "File_identification_mim"
        "Identification_assignment_mim"
        "Incomplete_data_reference_mechanism_mim"
        "Part_and_version_identification_mim"
        "Part_view_definition_mim"
        "Person_organization_assignment_mim"
        "Person_organization_mim"
        "Product_categorization_mim"
        "Product_identification_mim"
        "Product_version_mim"
        "Product_view_definition_mim";
    "resources", is_subset: true =>
        "application_context_schema"
        "approval_schema"
        "basic_attribute_schema"
        "certification_schema"
        "classification_schema"
        "date_time_schema"
        "document_schema"
        "external_reference_schema"
        "group_schema"
        "management_resources_schema"
        "person_organization_schema"
        "product_definition_schema"
        "product_property_definition_schema"
        "support_resource_schema"
        "systems_engineering_representation_schema";
};
