//! Which types have a finite value, and which can hold each other. Samplers need both to end.

use rustc_hash::FxHashMap;

use crate::ir::{DataId, Layout, Type, TypeId, Types};

/// One way to make a value, with the types of its parts.
pub type Variant = (Layout, Vec<TypeId>);

/// How the values of a type are drawn.
pub enum Recipe {
    /// By the combinator for the type.
    Scalar,
    /// By the field `sample` of its conversion.
    Own(DataId),
    /// By giving values of its outside type to `read`.
    Read(DataId, TypeId),
    /// By the combinator of this name, from elements of this type.
    Collection(&'static str, TypeId),
    /// A tuple or a record has one variant, and a type variable has none.
    Variants(Vec<Variant>),
}

impl Recipe {
    pub fn parts(&self) -> Vec<TypeId> {
        match self {
            Self::Scalar | Self::Own(_) => Vec::new(),
            Self::Read(_, part) | Self::Collection(_, part) => vec![*part],
            Self::Variants(variants) => variants.iter().flat_map(|(_, parts)| parts.iter().copied()).collect(),
        }
    }
}

/// What is known of all the types that a value of one type can hold.
#[derive(Default)]
pub struct Survey {
    pub recipes: FxHashMap<TypeId, Recipe>,
    /// The least height of a value, for each type that has a finite one.
    pub heights: FxHashMap<TypeId, usize>,
    /// Types that can hold each other have the same number.
    pub groups: FxHashMap<TypeId, usize>,
}

impl Survey {
    pub fn have_values(&self, types: &[TypeId]) -> bool {
        types.iter().all(|ty| self.heights.contains_key(ty))
    }

    /// The declared type for which `ty`, perhaps a tuple or a record, has no finite value.
    pub fn lacking_part(&self, mut ty: TypeId, types: &Types) -> TypeId {
        while !matches!(types[ty], Type::Data(..))
            && let Some(part) = self.recipes[&ty].parts().into_iter().find(|&part| !self.have_values(&[part]))
        {
            ty = part;
        }
        ty
    }

    pub fn recurses(&self, whole: TypeId, part: TypeId) -> bool {
        self.groups[&whole] == self.groups[&part]
    }

    pub fn measure_heights(&mut self) {
        let mut unknown: Vec<TypeId> = self.recipes.keys().copied().collect();
        for height in 0.. {
            let has_value = |ty: &mut TypeId| match &self.recipes[ty] {
                Recipe::Scalar | Recipe::Own(_) | Recipe::Collection(..) => true,
                Recipe::Read(_, outside) => self.have_values(&[*outside]),
                Recipe::Variants(variants) => variants.iter().any(|(_, parts)| self.have_values(parts)),
            };
            let found: Vec<TypeId> = unknown.extract_if(.., has_value).collect();
            if found.is_empty() {
                break;
            }
            self.heights.extend(found.into_iter().map(|ty| (ty, height)));
        }
    }
}
