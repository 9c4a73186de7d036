//! What one machine learns about records as it runs.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::image::{Image, Shapes};

#[derive(Default)]
pub struct Records {
    pub caches: Vec<FieldCache>,
    /// How to extend a record, by its shape and the shape of the added fields.
    pub extensions: FxHashMap<(u32, u32), Extension>,
    /// Those of the image, and then those that extensions have made.
    pub shapes: Shapes,
}

/// How to make one kind of extended record.
pub struct Extension {
    pub shape: u32,
    /// For each field, its position among the old fields followed by the new ones.
    pub sources: Vec<usize>,
}

/// An inline cache: the header of the last record that an instruction met, or 0, and the index of the field in it.
#[derive(Clone, Copy, Default)]
pub struct FieldCache {
    pub header: u64,
    pub index: usize,
}

impl Records {
    /// Covers what is new in the image.
    pub fn prepare(&mut self, image: &Image) {
        self.caches.resize(image.cached_labels.len(), FieldCache::default());
        self.shapes = image.shapes.clone();
    }

    /// The position of a field in the records of a shape.
    pub fn field_index(&self, image: &Image, shape: u32, label: u32) -> Option<usize> {
        let name = |label: &u32| &image.labels[*label as usize];
        self.shapes.labels(shape).binary_search_by_key(&name(&label), name).ok()
    }

    pub fn extension(&mut self, image: &Image, old: u32, added: u32) -> &Extension {
        self.extensions.entry((old, added)).or_insert_with(|| {
            let labels = self.shapes.labels(old).iter().chain(self.shapes.labels(added));
            let by_name: BTreeMap<_, _> =
                labels.enumerate().map(|(source, &label)| (&image.labels[label as usize], (label, source))).collect();
            let (labels, sources): (Vec<u32>, _) = by_name.into_values().unzip();
            Extension { shape: self.shapes.intern(labels.into()), sources }
        })
    }
}
