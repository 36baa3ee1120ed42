//! Keeps the articles of a JSON Feed, and shows them in a searchable table with pictures.

use std::{path::PathBuf, time::Duration};
use tab_kit::database::{Database, Schema};
use tab_kit::http::{HttpClient, HttpConfig, with_retries};
use tab_kit::pictures::{DiskCache, Downloads, PictureCache};
use tab_kit::table::{Column, Header, List, Selection, Sort};
use tab_kit::text::{Query, fold};
use tab_sdk::{prelude::*, services::PluginAccess};

const CREATE: &str = "CREATE TABLE articles (url TEXT PRIMARY KEY, title, date, image)";
const SCHEMA: Schema = Schema::new("feed.sqlite", &[CREATE]);
const COLUMNS: [Column<&str>; 2] =
    [Column::flexible("title", "Title", 240.0), Column::fixed("date", "Date", 96.0)];
const PICTURE: egui::Vec2 = egui::vec2(64.0, 36.0);

#[derive(Default, serde::Deserialize)]
#[serde(default)]
struct Article {
    url: String,
    title: String,
    date_published: String,
    image: Option<String>,
}

#[derive(serde::Deserialize)]
struct Feed {
    items: Vec<Article>,
}

/// Stores the articles at `address`, if there is one, and returns all that are stored.
fn sync(folder: PathBuf, client: HttpClient, address: Option<String>) -> Result<Vec<Article>> {
    let mut database = Database::open(&folder, SCHEMA)?;
    if let Some(address) = address {
        let feed: Feed = with_retries(|| client.get(address.trim(), &[]))?.json()?;
        database.write(|db| -> Result<()> {
            for Article { url, title, date_published, image } in feed.items {
                let values = (url, title, date_published, image);
                db.execute("REPLACE INTO articles VALUES (?, ?, ?, ?)", values)?;
            }
            Ok(())
        })?;
    }
    let mut select = database.connection().prepare("SELECT * FROM articles")?;
    let articles = select.query_map([], |row| {
        let (url, title, date_published, image) = row.try_into()?;
        Ok(Article { url, title, date_published, image })
    })?;
    Ok(articles.collect::<Result<_, _>>()?)
}

#[derive(Part)]
#[part(constructor = Self::new)]
#[export(Tab, title = "Feed", icon = "rss")]
struct Page {
    #[state]
    address: String,
    folder: PathBuf,
    client: HttpClient,
    table: Table,
}

impl Page {
    fn new(storage: Import<dyn Storage>, access: Import<dyn PluginAccess>) -> Result<Self> {
        let folder = storage.data_dir()?;
        let config = HttpConfig::new("feed", &access.current()?);
        let client = HttpClient::new("", Duration::from_millis(100), &config);
        let downloads = Downloads::new(client.clone(), DiskCache::new(folder.join("pictures")));
        let pictures = PictureCache::default().with_downloads(downloads);
        let table =
            Table { pictures, sort: Sort { column: "date", descending: true }, ..Table::default() };
        let mut page = Self { address: String::new(), folder, client, table };
        page.load(None);
        Ok(page)
    }

    fn load(&mut self, address: Option<String>) {
        let folder = self.folder.clone();
        let client = self.client.clone();
        self.table.loading.start(move || sync(folder, client, address));
    }
}

impl Tab for Page {
    fn ui(&mut self, ui: &mut egui::Ui) {
        widgets::text_field(ui, "Address of a JSON Feed", &mut self.address);
        ui.horizontal(|ui| {
            if widgets::primary_button(ui, "refresh-cw", "Fetch").clicked() {
                self.load(Some(self.address.clone()));
            }
            widgets::search_field(ui, "Search", &mut self.table.search, 240.0);
        });
        self.table.show(ui);
    }
}

#[derive(Default)]
struct Table {
    loading: Background<Vec<Article>>,
    articles: Vec<Article>,
    search: String,
    sort: Sort<&'static str>,
    selection: Selection,
    pictures: PictureCache,
}

impl Table {
    fn show(&mut self, ui: &mut egui::Ui) {
        if let Some(Err(error)) = self.loading.get() {
            widgets::notice(ui, Level::Error, &error.to_string());
        } else if let Some(Ok(articles)) = self.loading.take() {
            self.articles = articles;
        }
        let header = Header::show(ui, &COLUMNS, Some(&mut self.sort));
        let query = Query::new(&self.search);
        let mut rows: Vec<_> = self.articles.iter().filter(|it| query.matches(&it.title)).collect();
        let by_title = self.sort.column == "title";
        rows.sort_by_cached_key(|it| fold(if by_title { &it.title } else { &it.date_published }));
        if self.sort.descending {
            rows.reverse();
        }
        let list = List::new(ui.make_persistent_id("articles"), "Articles", rows.len());
        let response = list.row_height(44.0).show(ui, &mut self.selection, |ui, row| {
            let Article { title, date_published, image, .. } = rows[row.index];
            for (column, mut cell) in header.cells(ui, row.rect) {
                if column == "date" {
                    cell.text(date_published.get(..10).unwrap_or(""), Colors::of(ui).text_subdued);
                    continue;
                }
                let place = egui::Rect::from_center_size(cell.reserve(PICTURE.x).center(), PICTURE);
                if let Some(image) = image {
                    self.pictures.url(image, 2.0 * PICTURE).paint(ui, place, 3);
                }
                cell.text(title, Colors::of(ui).text_strong);
            }
            title.clone()
        });
        self.pictures.end_frame(ui);
        if let Some(index) = response.double_clicked.or(response.entered) {
            ui.open_url(egui::OpenUrl::new_tab(&rows[index].url));
        }
    }
}

plugin!(id = "feed", name = "Feed", permissions = {"network": true}, Page);
