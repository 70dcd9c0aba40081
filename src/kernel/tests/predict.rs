use crate::kernel::{Kernel, Predictor, STRETCHES, STRIP};

#[test]
fn every_kernel_predicts_alike_and_undoes_it() {
    let mut state = 1u64;
    let mut random = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 32) as i32
    };
    for (bits, channels) in [(8, 3), (16, 1), (16, 2), (24, 2), (32, 5)] {
        let distances = [1, 2, 3, 4, 5, 40, 41, 41, 300];
        let weights: Vec<_> = (0..channels * distances.len())
            .map(|_| [(); STRETCHES].map(|()| random() as i16))
            .collect();
        let new = || {
            let mut predictor = Predictor::new(bits, channels, 300);
            predictor.set_taps(&distances, |channel, tap| weights[channel * distances.len() + tap]);
            predictor
        };
        let mut all: Vec<_> = Kernel::available().map(|kernel| (kernel, new(), new())).collect();
        for len in [1, 7, 8, STRIP, 101, STRIP, STRIP, 9] {
            let numbers = [(); STRETCHES].map(|()| [(); STRIP].map(|()| random()));
            let low = |strips: [[i32; STRIP]; STRETCHES]| {
                strips.map(|strip| {
                    strip[..len].iter().map(|number| number << (32 - bits)).collect::<Vec<_>>()
                })
            };
            let mut first = None;
            for (kernel, forward, backward) in &mut all {
                let mut strips = numbers;
                forward.run::<false>(*kernel, &mut strips, len);
                assert_eq!(*first.get_or_insert(low(strips)), low(strips), "{kernel:?}");
                backward.run::<true>(*kernel, &mut strips, len);
                assert_eq!(low(strips), low(numbers), "{kernel:?}");
            }
        }
    }
}
