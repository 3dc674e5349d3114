#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>

#include "jobs.hpp"
#include "replay/replay.hpp"
#include "ringmarch/formats.hpp"
#include "ringmarch/theory.hpp"

namespace ringmarch::python {
namespace {

using Mask = nb::ndarray<const std::uint8_t, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

class ReplayJob final : public Job {
  public:
    ReplayJob(Keywords keywords, detail::TraceRequest request)
        : keywords_(std::move(keywords)), request_(std::move(request)) {}

    std::string page() {
        require_success();
        return page_;
    }

  private:
    void work() override {
        page_ = keywords_.spelling_errors([this] {
            request_.cancel = cancel_flag();
            detail::read_window(keywords_.settings(), request_);
            detail::FilmOptions options = detail::read_film_options(keywords_.settings());
            options.spelling = [this](const Mention& mention) { return "`" + keywords_.spell(mention) + "`"; };
            return detail::ring_page(detail::record_film(request_, options, detail::page_limits));
        });
    }

    Keywords keywords_;
    detail::TraceRequest request_;
    std::string page_;
};

detail::TraceRequest trial_named_by(const Keywords& keywords) {
    const Settings settings = keywords.configured().settings;
    const std::vector<Point> points = read_points(settings);
    if (points.size() == 1) return {points.front(), read_seed(settings), detail::read_trial_index(settings)};
    Message message = "a trial has one point, and these are " + std::to_string(points.size());
    const char* gap = "; give one value for ";
    for (const detail::Option& option : detail::run_options()) {
        const Setting* setting = settings.find(option.key);
        if (option.topic != detail::Topic::model || !option.takes_several() || setting == nullptr) continue;
        if (setting->text.find_first_of(",:") != std::string::npos)
            message += {std::exchange(gap, " and "), Mention{setting->key}};
    }
    throw InputError(message);
}

/// Its methods keep the GIL, which is all that guards it from other threads.
struct BoundTrial {
    explicit BoundTrial(const Keywords& keywords)
        : request(keywords.spelling_errors([&] { return trial_named_by(keywords); })),
          trial(request.point, request.seed, request.trial) {}

    detail::TraceRequest request;
    detail::SteeredTrial trial;
};

Array<std::int8_t> cells_of(const Arena& arena) {
    std::vector<std::int8_t> cells;
    cells.reserve(static_cast<std::size_t>(arena.tracks()) * arena.length());
    for (int track = 0; track < arena.tracks(); ++track) {
        for (int x = 0; x < arena.length(); ++x) cells.push_back(static_cast<std::int8_t>(arena.at(x, track)));
    }
    return array_of(std::move(cells));
}

Willing willing_of(const Mask& mask) {
    Willing willing(mask.shape(0));
    const std::size_t length = mask.shape(1);
    for (std::size_t track = 0; track < willing.size(); ++track)
        willing[track].assign(mask.data() + track * length, mask.data() + (track + 1) * length);
    return willing;
}

nb::tuple tuple_of(const Position& at) { return nb::make_tuple(at.track, at.x); }

nb::tuple tuple_of(const Conflict& conflict) {
    return nb::make_tuple(conflict.at.track, conflict.at.x, static_cast<int>(conflict.winner));
}

nb::tuple tuple_of(const Switch& move) {
    return nb::make_tuple(move.from.track, move.from.x, move.to_track, move.erratic);
}

nb::tuple tuple_of(const Group& group) {
    return nb::make_tuple(group.track, static_cast<int>(group.heading), group.tail, group.head, group.size);
}

nb::tuple tuple_of(const Deadlock& pair) {
    return nb::make_tuple(tuple_of(pair.clockwise), tuple_of(pair.counterclockwise));
}

template <class Item>
nb::list tuples_of(const std::vector<Item>& items) {
    nb::list tuples;
    for (const Item& item : items) tuples.append(tuple_of(item));
    return tuples;
}

/// Of a copy: making a tuple can run the garbage collector, and so another thread's step.
nb::tuple events_of(const StepReport& shared) {
    const StepReport report = shared;  // NOLINT(performance-unnecessary-copy-initialization)
    return nb::make_tuple(tuples_of(report.threatened), tuples_of(report.conflicts), tuples_of(report.switches),
                          cells_of(report.marched), tuples_of(report.reversals));
}

nb::object ending_of(const BoundTrial& bound) {
    const std::optional<TrialResult> ending = bound.trial.steering().ending;
    if (!ending) return nb::none();
    return nb::make_tuple(name_of(ending->outcome), ending->steps);
}

nb::dict choices_of(const BoundTrial& bound) {
    const auto choices = bound.trial.steering().choices;
    nb::dict by_step;
    for (const auto& [step, locusts] : choices) by_step[nb::int_(step)] = tuples_of(locusts);
    return by_step;
}

}  // namespace

void bind_trial(nb::module_& core) {
    nb::class_<ReplayJob, Job>(core, "ReplayJob").def("page", &ReplayJob::page);

    using Of = const BoundTrial&;
    nb::class_<BoundTrial>(core, "Trial")
        .def(nb::init<const Keywords&>())
        .def_prop_ro("seed", [](Of bound) { return bound.request.seed; })
        .def_prop_ro("index", [](Of bound) { return bound.request.trial; })
        .def_prop_ro("steps", [](Of bound) { return bound.trial.steering().steps; })
        .def("point_json", [](Of bound) { return json_text(bound.request.point); })
        .def("describe", [](Of bound) { return describe(bound.request.point); })
        .def("ending", ending_of)
        .def("choices", choices_of)
        .def("cells", [](Of bound) { return cells_of(bound.trial.arena()); })
        .def("layout", [](Of bound) { return bound.trial.arena().text(); })
        .def("segments", [](Of bound) { return tuples_of(segments_of(bound.trial.arena())); })
        .def("compact_sets", [](Of bound) { return tuples_of(compact_sets_of(bound.trial.arena())); })
        .def("deadlocks", [](Of bound) { return tuples_of(deadlocks_of(bound.trial.arena())); })
        .def("step", [](BoundTrial& bound) { return events_of(bound.trial.step()); })
        .def("steer", [](BoundTrial& bound, const Mask& mask) { return events_of(bound.trial.step(willing_of(mask))); })
        .def("job_to_replay", [](Of bound, const Keywords& keywords) {
            detail::TraceRequest request = detail::with_step_limit(bound.request);
            request.steering = bound.trial.steering();
            return std::make_shared<ReplayJob>(keywords, std::move(request));
        });
}

}  // namespace ringmarch::python
