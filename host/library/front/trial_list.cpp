#include "front/trial_list.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <fstream>

#include "front/destination.hpp"
#include "system/replacing.hpp"
#include "text/plain_table.hpp"

namespace ringmarch::detail {
namespace {

namespace fs = std::filesystem;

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
