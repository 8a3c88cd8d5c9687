//! The numbers that stand for states, letters, outputs and classes.

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        pub struct $name(u32);

        impl $name {
            /// The id with this number. Whatever takes an id checks its range.
            #[inline]
            pub const fn new(number: u32) -> Self {
                Self(number)
            }

            /// The id's number.
            #[inline]
            pub const fn get(self) -> u32 {
                self.0
            }

            /// The id's number, as an index.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<u32> for $name {
            #[inline]
            fn from(number: u32) -> Self {
                Self(number)
            }
        }

        impl From<$name> for u32 {
            #[inline]
            fn from(id: $name) -> Self {
                id.get()
            }
        }

        impl From<$name> for usize {
            #[inline]
            fn from(id: $name) -> Self {
                id.index()
            }
        }

        impl TryFrom<usize> for $name {
            type Error = std::num::TryFromIntError;

            fn try_from(index: usize) -> Result<Self, Self::Error> {
                u32::try_from(index).map(Self)
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

id! {
    /// A state. The states of an automaton are numbered from 0, without gaps.
    StateId
}
id! {
    /// A letter. The letters of an alphabet are numbered from 0, without gaps.
    Letter
}
id! {
    /// What a state or a transition emits. In an acceptor, 0 rejects and any other value accepts.
    Output
}
id! {
    /// A class of a [`Partition`](crate::Partition).
    ClassId
}
