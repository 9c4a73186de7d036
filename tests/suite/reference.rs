//! `lambdac doc`. `tests/browser/reference.test.js` has what needs a browser.

use std::fs;

use crate::support::{Project, read};

fn page_of(source: &str) -> String {
    let project = Project::of(source);
    project.lambdac(&["doc", "-o", "out"]).prints("");
    project.read("out/main.html")
}

fn between<'t>(text: &'t str, start: &'t str, end: &'t str) -> impl Iterator<Item = &'t str> {
    text.split(start).skip(1).map(move |rest| rest.split(end).next().unwrap())
}

fn without_tags(html: &str) -> String {
    let text: String = html.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text)).collect();
    text.replace("&gt;", ">").replace("&lt;", "<").replace("&apos;", "'")
}

fn signatures(page: &str) -> Vec<String> {
    between(page, "<pre class=\"signature\">", "</pre>").map(without_tags).collect()
}

fn names_in(project: &Project, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(project.path(folder)).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// Every link, also those of the search box, leads to a page in `out`, and to one id there.
fn assert_links_lead_somewhere(project: &Project) {
    let names = project.read("out/names.js");
    let rows = names.lines().filter_map(|line| serde_json::from_str::<[String; 5]>(line.strip_suffix(',')?).ok());
    let mut links: Vec<_> = rows.map(|row| row[2].clone()).collect();
    for name in names_in(project, "out").iter().filter(|name| name.ends_with(".html")) {
        let page = project.read(&format!("out/{name}"));
        let whole = |link: &str| if link.starts_with('#') { format!("{name}{link}") } else { link.to_owned() };
        links.extend(between(&page, "<a href=\"", "\"").map(whole));
    }
    assert!(links.len() > 3);
    for link in links {
        let (file, id) = link.split_once('#').unwrap_or((&link, "page-body"));
        assert_eq!(project.read(&format!("out/{file}")).matches(&format!(" id=\"{id}\"")).count(), 1, "{link}");
    }
}

#[test]
fn the_billing_example_has_its_aliases_links_and_comments() {
    let project = Project::new().with_copy_of("examples/billing");
    project.lambdac(&["doc", "examples/billing", "--library", "-o", "out"]).succeeds();
    let [billing, order] = ["billing", "order"].map(|name| project.read(&format!("out/{name}.html")));
    let quote = "quote : Dict String Rational -> Order -> Result Invoice (List Problem)";
    assert!(signatures(&billing).contains(&quote.to_owned()), "{billing}");
    for link in
        ["order.html#type.Order\">Order<", "billing.html#type.Invoice\">Invoice<", "dict.html#type.Dict\">Dict<"]
    {
        assert!(billing.contains(link), "{link}");
    }
    assert!(order.contains("country</dt>\n<dd><p>Two capitals, such as <code>DE</code>.</p>"));
    assert!(order.contains("<h1>order</h1>\n<p>What a customer orders."));
    assert_links_lead_somewhere(&project);
}

#[test]
fn only_what_is_public_is_shown() {
    let page = page_of(
        "alias Hidden 'a = {inner: 'a}; let helper = 1; type Private = Secret;
         pub opaque type Sealed ''k = Inside ''k;
         pub type Tree 'item = Leaf | Node (Tree 'item) (Hidden 'item) and Wide = Wide (Nat -> Nat) {b: Nat, a: Nat} (List Wide) (Sealed Nat);
         pub alias Pair 'left 'right = {second: 'right, first: 'left};
         pub alias Same = Pair Nat Nat;
         pub alias Open 'r = {name: String | 'r};
         pub alias Tagged 'tag = Nat;
         pub let old = 1; pub let old = \"new\";
         pub let (a, b) = (1, true);
         pub let $late = [1];
         pub let rec open (h: Hidden Nat) : Same = close h and close h = open h;",
    );
    let expected = [
        "opaque type Sealed ''k",
        "type Tree 'item = Leaf | Node (Tree 'item) {inner: 'item}",
        "type Wide =\n  | Wide (Nat -> Nat) {a: Nat, b: Nat} (List Wide) (Sealed Nat)",
        "alias Pair 'left 'right = {second: 'right, first: 'left}",
        "alias Same = Pair Nat Nat",
        "alias Open 'r = {name: String | 'r}",
        "alias Tagged 'tag = Nat",
        "old : String",
        "a : Nat",
        "b : Bool",
        "$late : List Nat",
        "open : {inner: Nat} -> Same",
        "close : {inner: Nat} -> Same",
    ];
    assert_eq!(signatures(&page), expected);
    assert!(["Hidden", "helper", "Private", "Secret", "Inside"].iter().all(|word| !page.contains(word)));
}

#[test]
fn comments_go_to_what_they_stand_above() {
    let page = page_of(
        "#!/usr/bin/env lambdac\n-- The *module*.\n\n-- A shape.\npub type Shape =\n  -- No size.\n  | Dot\n  | Plain\n  \
         /* A box. */\n  | Box {\n    -- Across.\n    width: Nat,\n    at: {\n      -- Down.\n      y: Nat}};\n\
         -- Not attached.\n\npub let rec even n = odd n\n-- The other.\nand odd (n: Nat) : Bool = even n;",
    );
    let members: Vec<_> = between(&page, "<dt", "</dd>").map(|member| without_tags(&format!("<{member}"))).collect();
    assert_eq!(members, ["Dot\nNo size.\n", "Box\nA box.\n", "Box.width\nAcross.\n", "Box.at.y\nDown.\n"]);
    assert!(page.contains("</h1>\n<p>The <em>module</em>.</p>") && page.contains("</pre>\n<p>A shape.</p>"));
    assert!(page.contains("<p>The other.</p>") && !page.contains("Not attached") && !page.contains("/usr/bin"));
    assert!(page_of("-- Of `f`.\npub let f = 1;").contains("</h1>\n<article"));
}

#[test]
fn a_comment_is_markdown_that_can_run_and_load_nothing() {
    for (comment, html) in [
        ("**a** `b < c`", "<p><strong>a</strong> <code>b &lt; c</code></p>"),
        ("# Title", "<h4>Title</h4>"),
        ("<script>alert(1)</script>", "<p>&lt;script&gt;alert(1)&lt;/script&gt;</p>"),
        ("a <img src=x onerror=f()> b", "<p>a &lt;img src=x onerror=f()&gt; b</p>"),
        (
            "[a](https://example.com/a:b) [b](b.html#c:d)",
            "<p><a href=\"https://example.com/a:b\">a</a> <a href=\"b.html#c:d\">b</a></p>",
        ),
        ("[a](javascript:f()) [b](JaVaScRiPt:f) [c](< javascript:f>)", "<p>a b c</p>"),
        ("[a](java&#9;script:f) [b](javascript&colon;f) [c](data:text/html,x)", "<p>a b c</p>"),
        ("<javascript:f()> [a][r]\n-- \n-- [r]: vbscript:f", "<p>javascript:f() a</p>"),
        ("![a](https://example.com/a.png) ![b](javascript:f)", "<p><a href=\"https://example.com/a.png\">a</a> b</p>"),
        ("[![a](a.png)](b.html)", "<p><a href=\"b.html\">a</a></p>"),
    ] {
        let page = page_of(&format!("-- {comment}\npub let f = 1;"));
        assert_eq!(between(&page, "</pre>\n", "\n</article>").next(), Some(html));
    }
}

#[test]
fn namesakes_have_their_own_pages_and_links() {
    let project = Project::new()
        .with("src/a/order.lambda", "pub alias Order = {a: Nat};")
        .with("src/b/Order.lambda", "pub alias Order = {a: Nat};")
        .with("src/a.order.lambda", "pub let x = 1;")
        .with("src/index.lambda", "pub let search = 1; pub type Search = Search;")
        .with("src/100% \"odd\" #1 & co.lambda", "pub let x = 1;")
        .with("src/private.lambda", "let x = 1;")
        .with("outside.lambda", "pub alias Far = {far: Nat};")
        .with(
            "src/dict.lambda",
            "import \"a/order.lambda\" as a; import \"b/Order.lambda\" as b; import \"../outside.lambda\" as o;
             pub let f (x: a.Order) (_: o.Far) : b.Order = x;",
        );
    project.lambdac(&["doc", "src", "-o", "out"]).succeeds().says("6 modules");
    let pages: Vec<_> = names_in(&project, "out").into_iter().filter(|name| name.ends_with(".html")).collect();
    let odd = "100___odd___1___co.html";
    assert_eq!(pages, [odd, "a.order.html", "a_order.html", "b.Order.html", "dict.html", "index-2.html", "index.html"]);
    assert!(project.read("out/dict.html").replace("<span>-&gt;</span>", "-&gt;").contains(
        "f : <a href=\"a.order.html#type.Order\">order.Order</a> -&gt; Far -&gt; <a href=\"b.Order.html#type.Order\">Order.Order</a>"
    ));
    project.lambdac(&["doc", "src", "--library", "-o", "out"]).succeeds();
    assert!(project.read("out/dict-2.html").contains("opaque type Dict"));
    assert_links_lead_somewhere(&project);
}

#[test]
fn the_librarys_pages_have_just_what_its_manual_page_has() {
    let project = Project::of("pub let mine = 1;");
    project.lambdac(&["doc", "--library", "-o", "out"]).succeeds();
    let mut shown = Vec::new();
    for name in names_in(&project, "out").iter().filter_map(|name| name.strip_suffix(".html")) {
        let prefix = if name == "prelude" { String::new() } else { format!("{name}.") };
        let all = signatures(&project.read(&format!("out/{name}.html"))).into_iter();
        shown.extend(all.filter(|code| code.contains(" : ")).map(|code| format!("{prefix}{code}")));
    }
    let manual = read("docs/library.md").replace("\\|", "|");
    let mut listed: Vec<_> = between(&manual, "\n| `", "` |").filter(|code| code.contains(" : ")).collect();
    shown.sort();
    listed.sort_unstable();
    assert_eq!(shown, listed);
    assert_links_lead_somewhere(&project);
}

#[test]
fn it_replaces_and_removes_only_what_it_wrote() {
    let project =
        Project::of("pub let a = 1;").with("gone.lambda", "pub let b = 1;").with("kept.lambda", "pub let c = 1;");
    project.write("out/notes.html", "mine");
    project.shell("lambdac doc -o out && cd out && cp gone.html copy.html && echo more >> kept.html").succeeds();
    project.write("out/main.html", project.read("out/main.html").replace('\n', "\r\n"));
    project
        .shell("rm gone.lambda kept.lambda && echo 'pub let changed = 1' > main.lambda && lambdac doc -o out")
        .succeeds();
    let left =
        ["copy.html", "index.html", "kept.html", "main.html", "names.js", "notes.html", "search.js", "style.css"];
    assert_eq!(names_in(&project, "out"), left);
    assert!(project.read("out/main.html").contains("changed"));

    project.write("out/style.css", project.read("out/style.css").replace("16px", "18px"));
    project
        .shell("echo 'pub let again = 1' > main.lambda; lambdac doc -o out")
        .exits(2)
        .says("refusing to write over out/style.css");
    assert!(project.read("out/style.css").contains("18px") && !project.read("out/main.html").contains("again"));
    for (folder, obstacle) in [("a", "echo > index.html"), ("b", "mkdir main.html"), ("c", "ln -s nowhere names.js")] {
        project
            .shell(&format!("mkdir {folder} && cd {folder} && {obstacle} && lambdac doc .. -o ."))
            .exits(2)
            .says("refusing");
        assert_eq!(names_in(&project, folder).len(), 1);
    }
}

#[test]
fn nothing_is_written_after_an_error() {
    for (source, arguments, status, message) in [
        ("pub let a = nope;", "", 1, "E0201"),
        ("let a = 1;", "", 2, "found nothing public"),
        ("pub let a = 1;", ". missing.lambda", 2, "cannot read missing.lambda"),
        ("pub let a = 1;", "empty", 2, "found no source files"),
    ] {
        let project = Project::of(source).with("empty/notes.txt", "");
        project.shell(&format!("lambdac doc {arguments} -o out")).exits(status).says(message);
        assert!(!project.path("out").exists());
    }
    Project::of("pub let a = 1;").lambdac(&["doc", "-o", "main.lambda"]).exits(2).says("cannot make main.lambda");
}

#[test]
fn there_may_be_more_pages_than_open_files() {
    let project = (0..80).fold(Project::new(), |project, n| project.with(format!("m{n}.lambda"), "pub let a = 1;"));
    project.shell("ulimit -n 40; RAYON_NUM_THREADS=2 lambdac doc -o out").succeeds().says("80 modules");
}
