//! An RSS feed's episodes, with their Podcasting 2.0 transcripts and soundbites.

use crate::episode::{Episode, Listing};
use crate::error::{FeedError, Locate, Result};
use crate::source::{self, Source};
use crate::text;
use crate::time::parse_seconds;
use roxmltree::{Document, Node, ParsingOptions};
use std::path::{Component, Path};

/// The best first: the earlier formats have finer times.
const FORMATS: [&[&str]; 4] = [&["vtt"], &["json"], &["srt", "subrip"], &["html"]];
const LONGEST_SOUNDBITE: f64 = 600.0;

/// Whether a file's first element is `rss`.
pub fn is_feed(bytes: &[u8]) -> bool {
    let head: Vec<u8> = bytes
        .iter()
        .take(4096)
        .copied()
        .filter(|byte| (1..128).contains(byte))
        .collect();
    let head = String::from_utf8_lossy(&head);
    let mut names = text::pieces(&head).filter_map(|(_, piece)| match piece {
        text::Piece::Tag(tag) if !tag.starts_with(['?', '!']) => Some(text::tag_name(tag)),
        _ => None,
    });
    head.trim_start().starts_with('<') && names.next().is_some_and(|name| name == "rss")
}

/// The children of this name in the namespace whose address holds `space`, which feeds spell in
/// several ways.
fn children<'a>(
    node: Node<'a, 'a>,
    space: &'a str,
    name: &'a str,
) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| {
        let in_space = child
            .tag_name()
            .namespace()
            .map_or(space.is_empty(), |address| {
                address
                    .to_lowercase()
                    .contains(if space.is_empty() { "/rss2" } else { space })
            });
        child.tag_name().name() == name && in_space
    })
}

fn child_text(node: Node, space: &str, name: &str) -> Option<String> {
    let texts = children(node, space, name)
        .next()?
        .descendants()
        .filter(Node::is_text)
        .filter_map(|it| it.text());
    Some(text::one_line(&texts.collect::<String>())).filter(|text| !text.is_empty())
}

/// A feed on the disk may name files in or below its folder. A feed on the web may name only URLs.
fn resolve(feed: &Source, address: &str) -> Result<Source, FeedError> {
    let address = address.trim();
    if source::is_url(address) {
        return Ok(Source::Url(address.to_owned()));
    }
    let name = percent_encoding::percent_decode_str(address).decode_utf8_lossy();
    let parts = || {
        Path::new(&*name)
            .components()
            .filter(|part| *part != Component::CurDir)
    };
    let is_below =
        !name.contains("://") && parts().all(|part| matches!(part, Component::Normal(_)));
    match feed.path().and_then(Path::parent) {
        Some(folder) if is_below && !name.is_empty() => Ok(Source::File(
            folder.join(parts().collect::<std::path::PathBuf>()),
        )),
        Some(_) => Err(FeedError::NotAUrlOrFile(address.to_owned())),
        None => Err(FeedError::NotAUrl(address.to_owned())),
    }
}

/// Its start and end, in milliseconds.
fn soundbite(tag: Node) -> Result<[u64; 2], FeedError> {
    let time = |attribute: &'static str| {
        let value = tag
            .attribute(attribute)
            .ok_or(FeedError::NoAttribute(attribute))?;
        parse_seconds(value).ok_or_else(|| FeedError::NotSeconds {
            attribute,
            found: value.to_owned(),
        })
    };
    let start = time("startTime")?;
    let duration = time("duration")?;
    if !(1.0..=LONGEST_SOUNDBITE).contains(&duration) {
        return Err(FeedError::Duration(LONGEST_SOUNDBITE));
    }
    Ok([start, start + duration].map(|time| (time * 1000.0).round() as u64))
}

fn episode(feed: &Source, channel: Node, item: Node) -> Episode {
    let mut warnings = Vec::new();
    let mut pass_over = |tag: Node, cause: FeedError| {
        let line = tag.document().text_pos_at(tag.range().start).row;
        warnings.push(format!(
            "{feed}: line {line}: the {} is passed over: {cause}",
            tag.tag_name().name()
        ));
    };
    let soundbite = children(item, "podcastindex", "soundbite")
        .find_map(|tag| soundbite(tag).map_err(|cause| pass_over(tag, cause)).ok());
    let mut source = |tag: Node| {
        resolve(feed, tag.attribute("url").unwrap_or(""))
            .map_err(|it| pass_over(tag, it))
            .ok()
    };

    let language = child_text(channel, "", "language")
        .unwrap_or_default()
        .to_lowercase();
    let rank = |tag: &Node| {
        let base = |code: &str| code.split('-').next().unwrap_or("").to_lowercase();
        let translated = tag
            .attribute("language")
            .is_some_and(|own| base(own) != base(&language));
        let kind = tag
            .attribute("type")
            .or(tag.attribute("url"))
            .unwrap_or("")
            .to_lowercase();
        (
            translated,
            FORMATS
                .iter()
                .position(|names| names.iter().any(|name| kind.contains(name)))
                .unwrap_or(FORMATS.len()),
        )
    };
    let mut tags: Vec<Node> = children(item, "podcastindex", "transcript").collect();
    tags.sort_by_key(rank);
    let transcripts: Vec<Source> = tags.into_iter().filter_map(&mut source).collect();
    let audio = children(item, "", "enclosure").find_map(&mut source);

    let title = child_text(item, "", "title")
        .or(child_text(item, "itunes", "title"))
        .unwrap_or_default();
    let title = html_escape::decode_html_entities(&title).into_owned();
    let notes = [
        ("", "description"),
        ("itunes", "summary"),
        ("content", "encoded"),
    ];
    let description = notes
        .iter()
        .find_map(|(space, name)| child_text(item, space, name))
        .unwrap_or_default();
    let first_source = || audio.iter().chain(&transcripts).next();
    let guid = child_text(item, "", "guid")
        .or(first_source().map(Source::to_string))
        .unwrap_or(title.clone());
    let image = |node| children(node, "itunes", "image").find_map(|image| image.attribute("href"));
    let on_the_web = |address: Option<String>| {
        address
            .filter(|address| source::is_url(address))
            .unwrap_or_default()
    };
    let published = child_text(item, "", "pubDate").and_then(|date| {
        jiff::fmt::rfc2822::DateTimeParser::new()
            .relaxed_weekday(true)
            .parse_timestamp(date)
            .ok()
    });
    let listing = Listing {
        show: child_text(channel, "", "title").unwrap_or_default(),
        link: on_the_web(child_text(item, "", "link")),
        image: on_the_web(image(item).or(image(channel)).map(str::to_owned)),
        published: published.map(|time| time.as_second()),
        soundbite,
        warnings,
    };
    let name = format!("{feed}#{guid}");
    let description = text::without_tags(&description);
    Episode {
        name,
        title,
        description,
        transcripts,
        audio,
        listing: Some(listing),
    }
}

/// The episodes of a feed, in its order. One that lacks everything is kept, to fail alone.
pub fn read(feed: &Source, encoding: Option<&str>) -> Result<Vec<Episode>> {
    parse(feed, &feed.bytes()?, encoding).at(feed)
}

fn parse(feed: &Source, bytes: &[u8], encoding: Option<&str>) -> Result<Vec<Episode>> {
    if !is_feed(bytes) {
        return Err(FeedError::NotRss.into());
    }
    let xml = text::decode(bytes, encoding)?;
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    let document =
        Document::parse_with_options(xml.trim_start(), options).map_err(FeedError::DamagedXml)?;
    let channel = children(document.root_element(), "", "channel")
        .next()
        .ok_or(FeedError::NoChannel)?;
    let mut episodes: Vec<Episode> = children(channel, "", "item")
        .map(|item| episode(feed, channel, item))
        .collect();

    // Feeds do repeat a guid. Counting from the oldest keeps the name as the feed grows.
    let mut names = std::collections::HashSet::new();
    for (episode, number) in episodes.iter_mut().rev().zip(1..) {
        if !names.insert(episode.name.clone()) {
            episode.name += &format!(" (item {number})");
        }
    }
    Ok(episodes)
}
