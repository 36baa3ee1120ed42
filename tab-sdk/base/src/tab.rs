//! The trait that every tab implements.

/// A page of ordinary egui. It is created when first shown, and runs on its plugin's drawing thread.
///
/// | metadata | meaning |
/// |---|---|
/// | `title = "Notes"` | required |
/// | `icon = "notebook"` | a [Lucide](https://lucide.dev/icons) icon name |
/// | `order = 50` | tabs are listed by ascending order |
/// | `padded = false` | draws to the edges, as a tab with panels does |
/// | `name = "settings"` | makes it a section of the Settings page instead of a tab |
///
/// With `#[part(non_shared)]` the user can open it more than once.
#[diagnostic::on_unimplemented(
    note = "write `impl Tab for {Self} {{ fn ui(&mut self, ui: &mut egui::Ui) {{ ... }} }}`"
)]
pub trait Tab: 'static {
    /// Draws one frame. Slow code here freezes the tab, though not the window, so use
    /// [`Background`](crate::Background) for anything slow.
    fn ui(&mut self, ui: &mut egui::Ui);

    /// Goes to a location within the tab, as requested through
    /// [`Navigation`](crate::services::Navigation).
    fn navigate(&mut self, _location: &str) {}
}
