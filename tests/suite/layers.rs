//! Imports between folders go one way, in the order of the table in `docs/architecture.md`.

use crate::support::{files_under, read};

#[test]
fn each_module_imports_only_from_those_above_it() {
    let page = read("docs/architecture.md");
    let rows = page.lines().skip_while(|line| !line.starts_with("| `")).take_while(|line| line.starts_with('|'));
    let layers: Vec<Vec<&str>> =
        rows.map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2).collect()).collect();
    let layer_of = |module: &str| layers.iter().position(|layer| layer.contains(&module));

    let mut seen = Vec::new();
    for file in files_under("src").into_iter().filter(|file| file.ends_with(".rs")) {
        let module = file["src/".len()..].split(['/', '.']).next().unwrap().to_owned();
        if module == "lib" || module == "main" {
            continue;
        }
        let own = layer_of(&module).unwrap_or_else(|| panic!("the table lacks `{module}`"));
        for path in read(&file).split("crate::").skip(1) {
            let names =
                path.strip_prefix('{').map_or(path.split(|c: char| !c.is_alphanumeric()).take(1).collect(), |group| {
                    group.split('}').next().unwrap().split(',').map(str::trim).collect::<Vec<_>>()
                });
            for name in names {
                assert!(layer_of(name).is_none_or(|other| other <= own), "{file} imports `{name}`");
            }
        }
        seen.push(module);
    }
    layers.concat().iter().for_each(|module| assert!(seen.iter().any(|own| own == module), "there is no `{module}`"));
}

#[test]
fn no_two_files_of_a_folder_import_each_other() {
    let imports = |file: &str, other: &str| {
        let stem = other.rsplit('/').next().unwrap().trim_end_matches(".rs");
        read(file).contains(&format!("super::{stem}::"))
    };
    let folder = |file: &str| file.rsplit_once('/').unwrap().0.to_owned();
    let files: Vec<String> = files_under("src").into_iter().filter(|file| file.ends_with(".rs")).collect();
    for (a, b) in files.iter().flat_map(|a| files.iter().map(move |b| (a, b))) {
        assert!(a >= b || folder(a) != folder(b) || !(imports(a, b) && imports(b, a)), "{a} and {b}");
    }
}
