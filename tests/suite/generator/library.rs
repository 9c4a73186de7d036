//! The functions and declared types that programs use.

use std::sync::LazyLock;

use super::types::{COLLECTIONS, Head, Type};

/// The reference evaluator gives each its meaning. It takes an argument for each outer arrow.
const FUNCTIONS: &str = "\
id : 'a -> 'a
const : 'a -> 'b -> 'a
flip : ( 'a -> 'b -> 'c ) -> 'b -> 'a -> 'c
compose : ( 'b -> 'c ) -> ( 'a -> 'b ) -> 'a -> 'c
fix : ( ( 'a -> 'b ) -> 'a -> 'b ) -> 'a -> 'b
fst : ( 'a , 'b ) -> 'a
snd : ( 'a , 'b ) -> 'b
not : Bool -> Bool
succ : Nat -> Nat
pred : Nat -> Nat
iszero : Nat -> Bool
(+) : Nat -> Nat -> Nat
(-) : Nat -> Nat -> Nat
(*) : Nat -> Nat -> Nat
(/) : Nat -> Nat -> Nat
(%) : Nat -> Nat -> Nat
(<) : Nat -> Nat -> Bool
(>=) : Nat -> Nat -> Bool
(==) : ''a -> ''a -> Bool
(!=) : ''a -> ''a -> Bool
(++) : String -> String -> String
(::) : 'a -> List 'a -> List 'a
min : Nat -> Nat -> Nat
max : Nat -> Nat -> Nat
pow : Nat -> Nat -> Nat
bit_and : Nat -> Nat -> Nat
bit_or : Nat -> Nat -> Nat
bit_xor : Nat -> Nat -> Nat
shift_left : Nat -> Nat -> Nat
shift_right : Nat -> Nat -> Nat
gcd : Nat -> Nat -> Nat
show : 'a -> String
print : 'a -> Unit
when : Bool -> $ Unit -> Unit
for : List 'a -> ( 'a -> Unit ) -> Unit
range : Nat -> Nat -> List Nat
fold : ( 'a -> 'b -> 'a ) -> 'a -> List 'b -> 'a
fold_right : ( 'b -> 'a -> 'a ) -> List 'b -> 'a -> 'a
length : List 'a -> Nat
reverse : List 'a -> List 'a
map : ( 'a -> 'b ) -> List 'a -> List 'b
filter : ( 'a -> Bool ) -> List 'a -> List 'a
append : List 'a -> List 'a -> List 'a
flat_map : ( 'a -> List 'b ) -> List 'a -> List 'b
concat : List ( List 'a ) -> List 'a
sum : List Nat -> Nat
product : List Nat -> Nat
take : Nat -> List 'a -> List 'a
drop : Nat -> List 'a -> List 'a
zip : List 'a -> List 'b -> List ( 'a , 'b )
any : ( 'a -> Bool ) -> List 'a -> Bool
all : ( 'a -> Bool ) -> List 'a -> Bool
head : List 'a -> Option 'a
nth : Nat -> List 'a -> Option 'a
find : ( 'a -> Bool ) -> List 'a -> Option 'a
compare : ''a -> ''a -> Order
sort : List ''a -> List ''a
sort_by : ( 'a -> ''b ) -> List 'a -> List 'a
sort_with : ( 'a -> 'a -> Order ) -> List 'a -> List 'a
filter_map : ( 'a -> Option 'b ) -> List 'a -> List 'b
enumerate : List 'a -> List ( Nat , 'a )
partition : ( 'a -> Bool ) -> List 'a -> ( List 'a , List 'a )
unzip : List ( 'a , 'b ) -> ( List 'a , List 'b )
repeat : Nat -> 'a -> List 'a
count : ( 'a -> Bool ) -> List 'a -> Nat
contains : ''a -> List ''a -> Bool
take_while : ( 'a -> Bool ) -> List 'a -> List 'a
drop_while : ( 'a -> Bool ) -> List 'a -> List 'a
span : ( 'a -> Bool ) -> List 'a -> ( List 'a , List 'a )
index_of : ''a -> List ''a -> Option Nat
maximum : List ''a -> Option ''a
minimum : List ''a -> Option ''a
max_by : ( 'a -> ''b ) -> List 'a -> Option 'a
min_by : ( 'a -> ''b ) -> List 'a -> Option 'a
unique : List ''a -> List ''a
group_by : ( 'a -> ''k ) -> List 'a -> Dict ''k ( List 'a )
option.map : ( 'a -> 'b ) -> Option 'a -> Option 'b
option.default : $ 'a -> Option 'a -> 'a
option.is_some : Option 'a -> Bool
option.all : List ( Option 'a ) -> Option ( List 'a )
option.try : Option 'a -> ( 'a -> Option 'b ) -> Option 'b
dict.of_list : List ( ''k , 'v ) -> Dict ''k 'v
dict.to_list : Dict ''k 'v -> List ( ''k , 'v )
dict.keys : Dict ''k 'v -> List ''k
dict.values : Dict ''k 'v -> List 'v
dict.size : Dict ''k 'v -> Nat
dict.has : ''k -> Dict ''k 'v -> Bool
dict.get : ''k -> Dict ''k 'v -> Option 'v
dict.set : ''k -> 'v -> Dict ''k 'v -> Dict ''k 'v
dict.remove : ''k -> Dict ''k 'v -> Dict ''k 'v
dict.update : ''k -> ( Option 'v -> 'v ) -> Dict ''k 'v -> Dict ''k 'v
dict.first : Dict ''k 'v -> Option ( ''k , 'v )
dict.last : Dict ''k 'v -> Option ( ''k , 'v )
dict.map : ( ''k -> 'v -> 'w ) -> Dict ''k 'v -> Dict ''k 'w
dict.filter : ( ''k -> 'v -> Bool ) -> Dict ''k 'v -> Dict ''k 'v
dict.fold : ( 'a -> ''k -> 'v -> 'a ) -> 'a -> Dict ''k 'v -> 'a
dict.merge : Dict ''k 'v -> Dict ''k 'v -> Dict ''k 'v
set.of_list : List ''a -> Set ''a
set.to_list : Set ''a -> List ''a
set.size : Set ''a -> Nat
set.has : ''a -> Set ''a -> Bool
set.add : ''a -> Set ''a -> Set ''a
set.remove : ''a -> Set ''a -> Set ''a
set.first : Set ''a -> Option ''a
set.last : Set ''a -> Option ''a
set.filter : ( ''a -> Bool ) -> Set ''a -> Set ''a
set.union : Set ''a -> Set ''a -> Set ''a
set.intersection : Set ''a -> Set ''a -> Set ''a
set.difference : Set ''a -> Set ''a -> Set ''a
array.make : Nat -> 'a -> Array 'a
array.init : Nat -> ( Nat -> 'a ) -> Array 'a
array.of_list : List 'a -> Array 'a
array.to_list : Array 'a -> List 'a
array.copy : Array 'a -> Array 'a
array.length : Array 'a -> Nat
array.get : Nat -> Array 'a -> 'a
array.set : Nat -> 'a -> Array 'a -> Unit
array.nth : Nat -> Array 'a -> Option 'a
array.push : 'a -> Array 'a -> Unit
array.pop : Array 'a -> Option 'a
string.slice : Nat -> Nat -> String -> String
string.starts_with : String -> String -> Bool
string.ends_with : String -> String -> Bool
string.index_of : String -> String -> Option Nat
string.replace : String -> String -> String -> String
string.lines : String -> List String
string.words : String -> List String
string.lower : String -> String
string.upper : String -> String
string.pad_left : Nat -> String -> String
string.pad_right : Nat -> String -> String
string.pad_left_with : String -> Nat -> String -> String
string.pad_right_with : String -> Nat -> String -> String
string.repeat : Nat -> String -> String
string.codes : String -> List Nat
string.of_codes : List Nat -> Option String
string.length : String -> Nat
string.chars : String -> List String
string.split : String -> String -> List String
string.join : String -> List String -> String
string.contains : String -> String -> Bool
string.trim : String -> String
string.to_nat : String -> Option Nat
string.to_int : String -> Option Int
string.to_float : String -> Option Float
string.to_rational : String -> Option Rational
to_int : Nat -> Int
to_nat : Int -> Option Nat
float.sqrt : Float -> Float
float.is_nan : Float -> Bool
rational.parts : Rational -> ( Int , Nat )
serial : Nat -> Serial
serial_number : Serial -> Nat
date.parse : String -> Option Date
date.of_parts : Nat -> Nat -> Nat -> Option Date
date.parts : Date -> { year: Nat , month: Nat , day: Nat }
date.add_days : Int -> Date -> Date
date.add_months : Int -> Date -> Date
date.days_between : Date -> Date -> Int
date.weekday : Date -> Nat
rational.round : Nat -> Rational -> Rational
rational.round_even : Nat -> Rational -> Rational";

/// Each with the types that `#` may be. It is written with an annotation, which is part of its name.
const OVERLOADED: &str = "\
(+) (-) (*) (/) min max : # -> # -> # where Int Float Rational
(%) bit_and bit_or bit_xor : # -> # -> # where Int
shift_left shift_right : Nat -> # -> # where Int
min max : # -> # -> # where String
(<) (>=) : # -> # -> Bool where Int Float Rational String
pow : # -> Nat -> # where Int Float Rational
sum product : List # -> # where Int Float Rational
abs : # -> # where Int Float Rational
floor ceiling round : # -> Int where Float Rational
to_float : # -> Float where Nat Int Rational
to_rational : # -> Rational where Nat Int Float
string.slice : # -> # -> String -> String where Int
array.nth : # -> Array Bool -> Option Bool where Int
array.get : # -> Array String -> String where Int
string.fixed : Nat -> # -> String where Nat Int Float Rational";

/// Only a rule of its own uses one of these: with any arguments it would mostly stop or hang. `last` is
/// a name that programs bind, so only a mutant can mean the library's.
const RESERVED_FUNCTIONS: &str = "\
fail : String -> 'a
assert : Bool -> Unit
while : $ Bool -> $ Unit -> Unit
io.stop : String -> 'a
io.args : Unit -> List String
io.read_all : Unit -> String
io.read_line : Unit -> Option String
io.warn : String -> Unit
io.read_file : String -> Result String String
io.write_file : String -> String -> Result Unit String
regex.matches : String -> String -> Bool
regex.find : String -> String -> Option ( List String )
regex.find_all : String -> String -> List String
regex.split : String -> String -> List String
regex.replace : String -> ( List String -> String ) -> String -> String
without_minus_zero : 'a -> 'a
last : List 'a -> Option 'a
note : 'a -> Unit
round_trip : String -> 'a -> 'a";

/// The first constructor of each type has no part of that type.
const LIBRARY_CONSTRUCTORS: &str = "\
None : Option 'a
Some : 'a -> Option 'a
Less : Order
Equal : Order
Greater : Order";

/// These are in [`DECLARATIONS`].
const OWN_CONSTRUCTORS: &str = "\
Leaf : Tree
Twig : Nat -> Tree
Fork : Tree -> Nat -> Tree -> Tree
End : Chain 'a
Link : { item: 'a , next: Chain 'a } -> Chain 'a
Knot : ( Chain 'a , 'a ) -> Chain 'a
Err : String -> Outcome
Fine : Outcome
Box : 'a -> Nat -> Box 'a";

/// `Err` is also the library's, at another position.
pub const DECLARATIONS: [&str; 4] = [
    "type Tree = Leaf | Twig Nat | Fork Tree Nat Tree",
    "type Chain 'a = End | Link {item: 'a, next: Chain 'a} | Knot (Chain 'a, 'a)",
    "type Outcome = Err String | Fine",
    "type Box 'a = Box 'a Nat",
];

/// It comes before the [`DECLARATIONS`], which hide the library's `Err`.
pub const SERIAL: &str = r#"pub opaque type Serial = Serial Nat;
type Serial as String with {read = λtext. option.to_result "is no serial" (option.map Serial (string.to_nat (string.replace "S-" "" text))), write = λ(Serial n). "S-\(n)"};
pub let serial n = Serial n;
pub let serial_number (Serial n) = n;
"#;

/// A part of a regular expression that matches one character, and which those are.
type Atom = (&'static str, fn(char) -> bool);

pub const ATOMS: [Atom; 10] = [
    ("a", |c| c == 'a'),
    ("é", |c| c == 'é'),
    (".", |c| c != '\n'),
    ("\\.", |c| c == '.'),
    ("\\d", |c| c.is_ascii_digit()),
    ("\\w", |c| c.is_ascii_alphanumeric() || c == '_'),
    ("\\W", |c| !c.is_ascii_alphanumeric() && c != '_'),
    ("\\s", |c| c.is_ascii_whitespace() || c == '\u{B}'),
    ("[a-z😀]", |c| c.is_ascii_lowercase() || c == '😀'),
    ("[^a ]", |c| c != 'a' && c != ' '),
];

/// Each with the least and the most times that it allows. None is the start of a later one.
pub const QUANTIFIERS: [(&str, usize, usize); 9] = [
    ("*?", 0, usize::MAX),
    ("+?", 1, usize::MAX),
    ("??", 0, 1),
    ("*", 0, usize::MAX),
    ("+", 1, usize::MAX),
    ("?", 0, 1),
    ("{2}", 2, 2),
    ("{1,3}", 1, 3),
    ("", 1, 1),
];

pub struct Entry {
    pub name: &'static str,
    pub ty: Type,
}

fn parse(table: &'static str) -> Vec<Entry> {
    let entries = table.lines().filter_map(|line| line.split_once(" : "));
    entries.map(|(name, ty)| Entry { name, ty: Type::parse(ty) }).collect()
}

fn instances(line: &'static str) -> impl Iterator<Item = Entry> {
    let (names, (ty, domains)) = line.split_once(" : ").map(|(a, b)| (a, b.split_once(" where ").unwrap())).unwrap();
    let types = domains.split(' ').map(|domain| &*ty.replace('#', domain).leak());
    types.flat_map(|ty| {
        names.split(' ').map(move |name| Entry { name: format!("({name} : {ty})").leak(), ty: Type::parse(ty) })
    })
}

impl Entry {
    /// Its name without any annotation.
    pub fn function(&self) -> &'static str {
        self.name.split_once(" : ").map_or(self.name, |(name, _)| &name[1..])
    }
}

pub static LIBRARY: LazyLock<Vec<Entry>> =
    LazyLock::new(|| parse(FUNCTIONS).into_iter().chain(OVERLOADED.lines().flat_map(instances)).collect());
static RESERVED: LazyLock<Vec<Entry>> = LazyLock::new(|| parse(RESERVED_FUNCTIONS));

/// In the order of their declarations.
pub static CONSTRUCTORS: LazyLock<Vec<Entry>> =
    LazyLock::new(|| [LIBRARY_CONSTRUCTORS, OWN_CONSTRUCTORS].into_iter().flat_map(parse).collect());

/// A function or a constructor.
pub fn entry(name: &str) -> Option<&'static Entry> {
    CONSTRUCTORS.iter().chain(&*LIBRARY).chain(&*RESERVED).find(|entry| entry.name == name)
}

/// Whether a constructor or a type is one of [`DECLARATIONS`].
pub fn is_declared(name: &str) -> bool {
    !LIBRARY_CONSTRUCTORS.split([' ', '\n']).chain(COLLECTIONS).chain(["Ok"]).any(|word| word == name)
}

/// Each constructor of a declared type, with the types of its arguments.
pub fn constructors_of(ty: &Type) -> Vec<(&'static str, Vec<Type>)> {
    let of_type = |constructor: &Entry| {
        let result = constructor.ty.results().last().filter(|result| result.head == ty.head)?;
        let instance = result.variables().into_iter().map(|(variable, _)| variable).zip(ty.parts.clone()).collect();
        let arrows = constructor.ty.results().filter(|arrow| arrow.head == Head::Function);
        Some((constructor.name, arrows.map(|arrow| arrow.parts[0].substituted(&instance)).collect()))
    };
    CONSTRUCTORS.iter().filter_map(of_type).collect()
}
