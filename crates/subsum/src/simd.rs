//! Picks vector instructions at run time, so that one build is fast on every CPU.
//!
//! A kernel is written once, as a plain loop over slices. [`kernel!`] compiles it once for each
//! instruction set. The portable copy is its scalar twin; on AArch64 that copy uses NEON, which
//! every such CPU has.

/// An instruction set that this CPU was seen to support.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Simd(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Simd {
    pub fn best() -> Self {
        static BEST: std::sync::OnceLock<Simd> = std::sync::OnceLock::new();
        *BEST.get_or_init(|| Self::available().pop().unwrap_or(Self(Level::Portable)))
    }

    /// Every set that this CPU can run, slowest first.
    pub fn available() -> Vec<Self> {
        #[allow(unused_mut)]
        let mut sets = vec![Self(Level::Portable)];
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            if has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt") {
                sets.push(Self(Level::Avx2));
                if has!("avx512f") && has!("avx512bw") && has!("avx512vl") {
                    sets.push(Self(Level::Avx512));
                }
            }
        }
        sets
    }

    pub fn level(self) -> Level {
        self.0
    }
}

/// Defines `name(simd, arguments…)`, which runs the body as compiled for `simd`.
///
/// Only what is inlined into the body is compiled anew, so mark its helpers `#[inline(always)]`.
macro_rules! kernel {
    ($(#[$meta:meta])* $vis:vis fn $name:ident($($argument:ident: $kind:ty),* $(,)?) $(-> $output:ty)? $body:block) => {
        $(#[$meta])*
        #[allow(unsafe_code)]
        #[inline]
        $vis fn $name(simd: $crate::simd::Simd, $($argument: $kind),*) $(-> $output)? {
            #[inline(always)]
            fn portable($($argument: $kind),*) $(-> $output)? $body

            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
            fn avx2($($argument: $kind),*) $(-> $output)? {
                portable($($argument),*)
            }

            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512vl")]
            fn avx512($($argument: $kind),*) $(-> $output)? {
                portable($($argument),*)
            }

            match simd.level() {
                $crate::simd::Level::Portable => portable($($argument),*),
                #[cfg(target_arch = "x86_64")]
                // SAFETY: a `Simd` of this level exists only if the CPU has these features.
                $crate::simd::Level::Avx2 => unsafe { avx2($($argument),*) },
                #[cfg(target_arch = "x86_64")]
                // SAFETY: as above.
                $crate::simd::Level::Avx512 => unsafe { avx512($($argument),*) },
            }
        }
    };
}
pub(crate) use kernel;
