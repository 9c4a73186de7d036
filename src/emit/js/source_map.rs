//! Version 3 source maps. Lines count from 0, and columns in UTF-16 code units.

use oxc_sourcemap::SourceMapBuilder;

use super::MapOptions;
use super::print::Mapping;
use crate::arena::Arena;
use crate::ir::{FileId, Program};
use crate::source::{path_to_uri, tidy_path};

/// Ends `code` with the comment that names its map. Gives the map, unless it went into the comment.
pub fn attach(code: &mut String, program: &Program, mappings: &[Mapping], options: &MapOptions) -> Option<String> {
    let mut urls: Arena<FileId, String> = Arena::default();
    for (_, file) in program.files.iter() {
        let path = std::path::Path::new(&options.source_folder).join(program.portable_name(file));
        urls.push(if file.is_library {
            format!("lambdac:///{}", file.name.trim_matches(['<', '>']))
        } else {
            path_to_uri(&tidy_path(&path).to_string_lossy())
        });
    }
    let mut builder = SourceMapBuilder::default();
    options.file.iter().for_each(|file| builder.set_file(file));
    let mut sources: Arena<FileId, Option<u32>> = Arena::filled(program.files.count(), None);
    let (mut done, mut line, mut column) = (0, 0, 0);
    for &(offset, site) in mappings {
        for c in code[done..offset].chars() {
            (line, column) = if c == '\n' { (line + 1, 0) } else { (line, column + c.len_utf16() as u32) };
        }
        done = offset;
        // Library code that was inlined belongs to the user's call of it.
        let site = program[program.user_site(site)];
        let file = &program.files[site.file];
        let source =
            *sources[site.file].get_or_insert_with(|| builder.set_source_and_content(&urls[site.file], &file.text));
        let source_line = file.line_index(site.span.start) as u32;
        builder.add_token(line, column, source_line, file.utf16_column(site.span.start) as u32, Some(source), None);
    }
    let map = builder.into_sourcemap();
    let url = options.file.as_ref().map_or_else(|| map.to_data_url(), |file| path_to_uri(&format!("{file}.map")));
    let json = options.file.as_ref().map(|_| {
        map.to_json_string().replace('<', "\\u003C").replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029")
            + "\n"
    });
    *code += &format!("//# sourceMappingURL={url}\n");
    json
}
