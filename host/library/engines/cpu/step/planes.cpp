#include "engines/cpu/step/planes.hpp"

#include <algorithm>

#include "stream/plan.hpp"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#endif

namespace ringmarch::detail {
namespace {

constexpr std::size_t line_bytes = 64;
constexpr std::size_t line_words = line_bytes / sizeof(Word);
constexpr std::size_t distinct_planes = 11;
#ifdef __SANITIZE_ADDRESS__
constexpr std::size_t fence_lines = 2;
#else
constexpr std::size_t fence_lines = 0;
#endif
/// A spread trial makes its Philox calls, and reads its heads, for whole vectors.
constexpr std::size_t most_unused_draws = std::size_t{widest_pass} * most_head_words;

std::size_t lines_for(std::size_t words) { return (words + line_words - 1) / line_words; }

}  // namespace

PlaneMemory::PlaneMemory(std::size_t planes, std::size_t elements, std::size_t margin)
    // An odd number of lines spreads the planes over the sets of a cache.
    : stride_(((lines_for(elements) + 2 * lines_for(margin) + fence_lines) | 1) * line_words) {
    const std::size_t size = planes * stride_ + line_words;
    memory_ = std::make_unique<Word[]>(size);  // NOLINT(modernize-avoid-c-arrays)
    void* start = memory_.get();
    std::size_t room = size * sizeof(Word);
    first_ =
        static_cast<Word*>(std::align(line_bytes, room - line_bytes, start, room)) + lines_for(margin) * line_words;
#ifdef __SANITIZE_ADDRESS__
    // The planes share one allocation, so the sanitizer must be told where each ends.
    const std::size_t own = (lines_for(elements) + lines_for(margin)) * line_words;
    for (std::size_t index = 0; index < planes; ++index)
        ASAN_POISON_MEMORY_REGION(plane(index) + own, fence_lines * line_bytes);
#endif
}

ArenaPlanes::ArenaPlanes(const Plan& plan, int trials) {
    const std::size_t elements = std::size_t{1} * plan.shape.words * trials;
    const std::size_t track = std::size_t{1} * plan.shape.track_words * trials;
    arenas_ = PlaneMemory(distinct_planes, elements, track + widest_pass);
    random_ = PlaneMemory(1, std::size_t{4} * plan.step_words.calls * trials + track + most_unused_draws, 0);

    std::size_t taken = 0;
    const auto take = [&] { return arenas_.plane(taken++); };
    planes_.cw = take();
    planes_.ccw = take();
    planes_.erratic = take();
    planes_.risen = planes_.turned = planes_.won = take();
    planes_.threatened = planes_.lost = take();
    planes_.safe_cw = planes_.entering_cw = take();
    planes_.safe_ccw = planes_.entering_ccw = take();
    planes_.aiming_up = planes_.sight_from_ahead = planes_.stalled = take();
    planes_.aiming_down = planes_.spare = planes_.sight_from_behind = take();
    planes_.sunk = take();
    planes_.arriving_cw = planes_.in_sight = take();
    planes_.random = random_.plane(0);

    // Full tracks wall the arena in.
    std::fill_n(planes_.cw - track, track, all_cells);
    std::fill_n(planes_.cw + elements, track + widest_pass, all_cells);
}

}  // namespace ringmarch::detail
