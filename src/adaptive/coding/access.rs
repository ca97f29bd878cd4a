//! A reference to learned state. It is mutable when coding a stream, which learns from each
//! message, and read-only when coding with a dictionary, which never changes.

pub enum Access<'a, T> {
    Learning(&'a mut T),
    ReadOnly(&'a T),
}

impl<T> Access<'_, T> {
    pub fn is_learning(&self) -> bool {
        matches!(self, Self::Learning(_))
    }

    #[inline(always)]
    pub fn learning(&mut self) -> Option<&mut T> {
        match self {
            Self::Learning(state) => Some(state),
            Self::ReadOnly(_) => None,
        }
    }
}

impl<T> core::ops::Deref for Access<'_, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        match self {
            Self::Learning(state) => state,
            Self::ReadOnly(state) => state,
        }
    }
}
