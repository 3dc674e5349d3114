#include <fcntl.h>
#include <fmt/compile.h>
#include <unistd.h>

#include <cerrno>
#include <climits>

#include "cell_rules/cell_rules.hpp"
#include "engines/cpu/cpu_engine.hpp"
#include "frontend/frontend.hpp"
#include "model/prepared_point.hpp"
#include "text/text_file.hpp"

namespace ringmarch::detail {
namespace {

std::optional<int> descriptor_of(const fs::path& path) {
    for (const int standard : {STDOUT_FILENO, STDERR_FILENO}) {
        if (is_same_file(path, fmt::format("/proc/self/fd/{}", standard))) return standard;
    }
    std::error_code error;
    if (!fs::is_regular_file(path, error) || !fs::equivalent(path.parent_path(), "/proc/self/fd", error))
        return std::nullopt;
    return static_cast<int>(parse_count(path.filename().native(), 0, INT_MAX));
}

std::string header_with(const TrialFields::Choice& choice) {
    std::string header = "point,trial,outcome,steps";
    for (std::size_t field = 0; field < choice.size(); ++field) {
        if (choice[field]) header.append(",").append(TrialFields::names[field]);
    }
    return header;
}

bool is_trial_list(const fs::path& path) {
    std::vector words{name_of(Outcome::finished), name_of(Outcome::never), name_of(Outcome::censored)};
    words.insert(words.end(), heading_names.begin(), heading_names.end());
    for (unsigned choice = 0; choice < 1U << TrialFields::names.size(); ++choice) {
        if (is_plain_table(path, header_with(choice), words)) return true;
    }
    return false;
}

}  // namespace

bool is_stream(const fs::path& path) {
    std::error_code error;
    return fs::exists(path, error) && (!fs::is_regular_file(path, error) || descriptor_of(path));
}

int open_stream(const fs::path& path) {
    const std::optional<int> given = descriptor_of(path);
    return given ? fcntl(*given, F_DUPFD_CLOEXEC, 0) : open(path.c_str(), O_WRONLY | O_CLOEXEC);
}

fs::path replaceable_file(const fs::path& path) {
    if (access(path.c_str(), W_OK) != 0 && errno != ENOENT) fail_writing(path);
    std::error_code error;
    return fs::is_symlink(path, error) ? resolved(path) : path;
}

void TrialFields::turn_to(std::size_t point) {
    if (prepared_ && point == point_) return;
    point_ = point;
    // Only finished trials are run again, and a pilot may have let them go on for long.
    Point unlimited = experiment_.points.at(point);
    unlimited.max_steps = max_step_limit;
    prepared_ = std::make_shared<const PreparedPoint>(unlimited, experiment_.seed);
    fixed_locusts_ = fixed_locusts(experiment_.points[point]);
}

int TrialFields::locusts_of(const ListedTrial& listed) {
    turn_to(listed.point);
    return fixed_locusts_ ? *fixed_locusts_ : draw_start(prepared_->plan(), listed.trial).locusts();
}

FinalHeading TrialFields::heading_of(const ListedTrial& listed) {
    if (listed.result.outcome != Outcome::finished) return FinalHeading::mixed;
    if (listed.result.clockwise) return FinalHeading::clockwise;
    const Point& point = experiment_.points.at(listed.point);
    if (point.until != Goal::local || point.k == 1) return FinalHeading::counterclockwise;
    turn_to(listed.point);
    const Arena end = fast_forward(prepared_->plan(), listed.trial, max_step_limit).arena;
    return end.text().find('>') == std::string::npos ? FinalHeading::counterclockwise : FinalHeading::mixed;
}

TrialFields::Choice read_trial_fields(const Settings& settings, bool has_list) {
    const Setting* setting = settings.find("per_trial_fields");
    TrialFields::Choice choice;
    if (setting == nullptr || setting->is_none()) return choice;
    if (!has_list && setting->place.empty())
        setting->refuse({"adds to the list of ", Mention{"per_trial"}, "; give that too"});
    if (as_word(setting->text) == "all") return choice.set();
    for (const std::string_view name : split(setting->text, ',')) {
        const auto* found = std::ranges::find(TrialFields::names, as_word(name));
        if (found == TrialFields::names.end())
            setting->refuse(fmt::format("must be all, or some of {}", fmt::join(TrialFields::names, ", ")));
        choice.set(found - TrialFields::names.begin());
    }
    return choice;
}

template <class Write>
void TrialList::attempt(const Write& write) {
    try {
        if (!failure_) write();
    } catch (const std::system_error& error) {
        failure_ = error.what();
        // Its last row may be cut short, and the store may need the room.
        file_.reset();
        std::error_code ignored;
        fs::remove(written_, ignored);
    }
}

TrialList::TrialList(const fs::path& path, TrialFields& fields)
    : fields_(fields), header_(header_with(fields.choice()) + "\n") {
    if (is_stream(path)) {
        file_.emplace(open_stream(path), path);
    } else {
        target_ = replaceable_file(path);
        const NewFile made =
            fs::exists(target_) ? create_beside(target_, ".partial") : NewFile{target_, create_file(target_)};
        file_.emplace(made.descriptor, path);
        written_ = made.path;
    }
    attempt([&] { file_.value().write(header_); });
    flush();
    if (failure_) throw std::runtime_error(*failure_);
}

void TrialList::add(const ListedTrial& listed) {
    fmt::memory_buffer row;
    fmt::format_to(fmt::appender(row), FMT_COMPILE("{},{},{},{}"), listed.number, listed.trial,
                   name_of(listed.result.outcome), listed.result.steps);
    const auto add_cell = [&](const auto& value) { fmt::format_to(fmt::appender(row), FMT_COMPILE(",{}"), value); };
    if (fields_.has(TrialFields::locusts)) add_cell(fields_.locusts_of(listed));
    if (fields_.has(TrialFields::heading))
        add_cell(heading_names.at(static_cast<std::size_t>(fields_.heading_of(listed))));
    if (fields_.has(TrialFields::seed)) add_cell(fields_.run_seed());
    row.push_back('\n');
    attempt([&] { file_.value().write({row.data(), row.size()}); });
    if (stretches_.empty()) stretches_.push_back({listed.point, header_.size(), 0});
    if (const Stretch last = stretches_.back(); last.point != listed.point)
        stretches_.push_back({listed.point, last.begin + last.bytes, 0});
    stretches_.back().bytes += row.size();
}

void TrialList::flush() {
    attempt([&] { file_.value().flush(); });
}

void TrialList::group_by_point() try {
    if (std::ranges::is_sorted(stretches_, {}, &Stretch::point)) return;
    std::ranges::stable_sort(stretches_, {}, &Stretch::point);
    std::ifstream rows(written_, std::ios::binary);
    rows.exceptions(std::ios::failbit | std::ios::badbit);
    replace_file(written_, [&](const Sink& write) {
        constexpr std::uint64_t piece_bytes = 1 << 16;
        write(header_);
        std::string piece;
        for (const Stretch& stretch : stretches_) {
            rows.seekg(static_cast<std::streamoff>(stretch.begin));
            for (std::uint64_t left = stretch.bytes; left > 0; left -= piece.size()) {
                piece.resize(std::min(left, piece_bytes));
                rows.read(piece.data(), std::ssize(piece));
                write(piece);
            }
        }
    });
    // That file is replaced, so it need never reach the disk.
    file_.reset();
} catch (const std::system_error& error) {
    warnings_.push_back(fmt::format("the list is not grouped by point: {}", error.what()));
}

std::optional<std::string> TrialList::finish(bool whole) {
    flush();
    if (whole && !failure_ && !target_.empty()) group_by_point();
    // A network file system may report a full disk only now.
    if (file_) attempt([&] { file_.value().sync(); });
    file_.reset();
    if (failure_ || written_ == target_) return std::nullopt;
    if (!whole) {
        return fmt::format("{} is left as it was; the trials so far are listed in {}", target_.string(),
                           written_.string());
    }
    try {
        if (fs::exists(target_) && !is_trial_list(target_)) warnings_.push_back(keep_aside(target_));
        move_into_place(written_, target_);
    } catch (const std::system_error& error) {
        failure_ = fmt::format("{}; the list is in {}", error.what(), written_.string());
    }
    return std::nullopt;
}

Hooks with_trial_list(Hooks hooks, const fs::path& path, TrialFields& fields, std::optional<TrialList>& list,
                      const std::function<void()>& stop) {
    hooks.point_by_point = is_stream(path);
    hooks.on_opening = [&list, &fields, path, opened = hooks.on_opening](const Opening& opening) {
        if (opened) opened(opening);
        // Only now, so that a run that is refused makes no file.
        list.emplace(path, fields);
    };
    hooks.on_trial = [&list](const ListedTrial& trial) { list->add(trial); };
    hooks.on_progress = [&list, stop, progressed = hooks.on_progress](const Progress& progress) {
        if (progressed) progressed(progress);
        list->flush();
        if (list->failure()) stop();
    };
    return hooks;
}

}  // namespace ringmarch::detail
