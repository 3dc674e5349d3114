#pragma once

/// The order of a step's phases, and of their passes. Each pass applies one rule to whole planes, so its loop is short
/// and its turns are independent. Taking two vectors at a time in every pass does not pay: AVX2's sixteen registers
/// cannot hold them.

#include "engines/cpu/step/calm.hpp"
#include "engines/cpu/step/switch_tracks.hpp"
#include "engines/cpu/step/variants.hpp"

namespace ringmarch::detail {

template <class Group>
class Stepper {
    using Lanes = typename Group::Lanes;

  public:
    explicit Stepper(const Group& group) : group_(group), plan_(group.plan), mixed_(group) {}

    /// A step's first half, up to where controls and events are counted. It is calm if all its live trials are.
    RINGMARCH_INLINE void begin_step(LaneTrials<Lanes>& trials, Word live, bool is_calm) {
        if (is_calm) {
            march_calm(trials.moment);
        } else {
            draw(trials.moment);
            march(trials.moment);
        }
        if (plan_.erratic) marked_ = plan_.rare_erratic ? mark_rare_erratic_lanes(group_, trials) : live;
    }

    /// Its second half.
    RINGMARCH_INLINE void finish_step(Moment<Lanes>& moment, bool is_calm) const {
        is_calm ? switch_erratic(moment, marked_) : switch_tracks(moment, marked_);
        if (plan_.variants.reverses) reverse(moment);
        tick(moment);
    }

    RINGMARCH_INLINE void draw(const Moment<Lanes>& moment) const {
        const StepWords& words = plan_.step_words;
        group_.draw(moment, {0, seldom_switches() ? (words.switch_coins + 3) / 4 : words.calls}, all_lanes<Lanes>);
    }

    /// The horizontal phase, after the draw. It also marks who may switch, but for rare erratic locusts.
    RINGMARCH_INLINE void march(const Moment<Lanes>& moment) {
        const Planes& planes = group_.planes();
        const StepWords& words = plan_.step_words;
        const auto mark = [&](const Marking& marking, Word* plane)
                              RINGMARCH_LAMBDA { mark_all(group_, marking, moment, plane); };
        if (plan_.variants.any) vary(moment);
        if (plan_.stalls) {
            mark({plan_.stall_chance, words.stall_heads, Purpose::stall_darts}, planes.stalled);
            keep_among(group_, planes.stalled, planes.cw, planes.ccw);
        }
        if (MixedTracks<Group>::can_pay && mixed_.takes_step()) {
            mixed_.begin();
            // This gives the processor other work while the few packed vectors go through the look.
            if (plan_.erratic) mark_erratic(moment);
            plan_.controlled || plan_.observed ? mixed_.template finish<true>() : mixed_.template finish<false>();
        } else {
            if (plan_.erratic) mark_erratic(moment);
            march_all();
        }
        if (plan_.willing_chance.head_words > 0) {
            mark({plan_.willing_chance, words.willing_heads, Purpose::willing_darts}, planes.spare);
            keep_among(group_, planes.threatened, planes.spare, planes.spare);
        }
        if (plan_.variants.sight > 0) keep_among(group_, planes.threatened, planes.in_sight, planes.in_sight);
        group_.after_marching();
    }

    /// The vertical phase. Only the lanes in `marked` can have an erratic locust.
    RINGMARCH_INLINE void switch_tracks(const Moment<Lanes>& moment, Word marked) const {
        if (seldom_switches()) return switch_erratic(moment, marked);
        with_constant_kinds({plan_.erratic, plan_.rational},
                            [&]<SwitchKinds Kinds>() RINGMARCH_LAMBDA { this->template switch_all<Kinds>(); });
    }

  private:
    // Out of line, since a step of the paper's model is short enough to feel them.
    [[gnu::noinline]] void vary(const Moment<Lanes>& moment) const {
        const VariantWalker walker(group_, moment);
        vary_march(plan_.variants, walker);
    }
    [[gnu::noinline]] void reverse(const Moment<Lanes>& moment) const {
        turn_some_round(VariantWalker(group_, moment));
    }

    /// The draw and the horizontal phase, where all tracks are calm and nobody stalls.
    RINGMARCH_INLINE void march_calm(const Moment<Lanes>& moment) {
        if (plan_.erratic_chance.head_words > 0) group_.draw(moment, erratic_calls(), all_lanes<Lanes>);
        if (plan_.erratic) mark_erratic(moment);
        if constexpr (Group::one_word) {
            march_calm_short_tracks(group_);
        } else {
            claim_on_long_tracks<false>(group_);
            march_long_tracks<false>(group_);
            some_long_track_is_bare_ = false;
        }
        group_.after_marching();
    }

    /// The vertical phase, where nobody switches but erratic locusts. It draws its own coins, if it needs any.
    RINGMARCH_INLINE void switch_erratic(const Moment<Lanes>& moment, Word marked) const {
        group_.before_switching();
        if (marked == 0) return;
        const Lanes needs = weigh_erratic_switches(group_);
        if ((marked & lanes_of(is_nonzero(needs))) == 0) return;
        if (const Word tossing = marked & lanes_of(is_nonzero(needs >> 1)); tossing != 0)
            group_.draw(moment, {plan_.step_words.switch_coins / 4, erratic_calls().first}, tossing);
        switch_all<SwitchKinds{.erratic = true, .rational = false}>();
    }

    /// Then even a step with mixed tracks leaves its switch coins until they are needed.
    [[nodiscard]] RINGMARCH_INLINE bool seldom_switches() const {
        return plan_.rare_erratic && !plan_.rational && !plan_.stalls && !plan_.variants.unfair &&
               !plan_.variants.reverses;
    }

    /// The calls that hold the erratic heads. Without heads, they are empty and lie past the switch coins.
    [[nodiscard]] RINGMARCH_INLINE Calls erratic_calls() const {
        const int end = (plan_.step_words.willing_heads + 3) / 4;
        return {plan_.erratic_chance.head_words > 0 ? plan_.step_words.erratic_heads / 4 : end, end};
    }

    RINGMARCH_INLINE void mark_erratic(const Moment<Lanes>& moment) const {
        mark_all(group_, {plan_.erratic_chance, plan_.step_words.erratic_heads, Purpose::erratic_darts}, moment,
                 group_.planes().erratic);
    }

    RINGMARCH_INLINE void march_all() {
        if constexpr (Group::one_word) {
            plan_.stalls ? march_short_tracks<true>(group_) : march_short_tracks<false>(group_);
            if (plan_.rational) look_along_short_tracks(group_);
        } else {
            plan_.stalls ? claim_on_long_tracks<true>(group_) : claim_on_long_tracks<false>(group_);
            if (plan_.rational) {
                const bool some_word_is_empty = march_long_tracks<true>(group_);
                some_long_track_is_bare_ = some_word_is_empty && pass_sights_on(group_);
                look_along_long_tracks(group_);
            } else {
                march_long_tracks<false>(group_);
            }
        }
    }

    template <SwitchKinds Kinds>
    RINGMARCH_INLINE void switch_all() const {
        group_.before_switching();
        if constexpr (!Group::spread || !Group::one_word) {
            const bool fills_vectors =
                !Group::spread || plan_.shape.track_words >= 3 * lane_count<typename Group::Vector>;
            if (Group::one_word || (fills_vectors && !some_long_track_is_bare_)) return switch_columns<Kinds>(group_);
        }
        if constexpr (Group::spread || (!Group::one_word && Kinds.rational)) {
            aim_all<Kinds>(group_);
            if (!Group::one_word && some_long_track_is_bare_) bar_from_long_tracks(group_);
            settle_all<Group::one_word && Kinds.rational>(group_);
            move_all(group_);
        }
    }

    const Group& group_;
    const Plan& plan_;
    MixedTracks<Group> mixed_;
    bool some_long_track_is_bare_ = false;
    Word marked_ = 0;  ///< The lanes that may have an erratic locust in this step.
};

}  // namespace ringmarch::detail
