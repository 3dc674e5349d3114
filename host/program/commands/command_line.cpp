// The command line's grammar. Every value stays text here.

#include <CLI/CLI.hpp>

#include "commands/commands.hpp"

namespace ringmarch::detail {
namespace {

using Handler = void (*)(const Arguments&);

struct Invocation {
    Handler handler = nullptr;
    Arguments arguments;
    /// Printed under the help, since as a footer newer releases of CLI11 would wrap them.
    std::map<const CLI::App*, std::string> examples;
};

/// Declares one subcommand.
class Command {
  public:
    Command(CLI::App& app, Invocation& invocation, const std::string& name, const std::string& summary, Handler handler)
        : command_(app.add_subcommand(name, summary)),
          arguments_(&invocation.arguments),
          examples_(&invocation.examples[command_]) {
        command_->callback([&invocation, handler] { invocation.handler = handler; });
    }

    Command& operands(const std::string& name, const std::string& help, int least, int most) {
        command_->add_option(name, arguments_->operands, help)
            ->type_name("")
            ->expected(1, most)
            ->required(least > 0)
            ->allow_extra_args(most != 1);
        return *this;
    }

    Command& option(std::string_view key, std::string_view value, std::string_view help, bool required = false) {
        add({key, value, Topic::output, help})->required(required);
        return *this;
    }

    /// As `run` has it.
    Command& option(std::string_view key) {
        add(option_of(key));
        return *this;
    }

    Command& flag(const std::string& key, const std::string& help) {
        command_->add_flag_callback(
            flag_of(key), [arguments = arguments_, key] { arguments->flags.set(key, ""); }, help);
        return *this;
    }

    Command& shared(Topic topic, const std::string& heading) {
        for (const Option& one : run_options()) {
            if (one.topic == topic) add(one)->group(heading);
        }
        return *this;
    }

    /// Leaves the options about T out of the help. They stay in the grammar, so that the refusal can give its reason.
    Command& without_times() {
        for (const Option& one : run_options()) {
            if (!one.not_observed.empty()) command_->get_option(flag_of(one.key))->group("");
        }
        command_->get_option("--trials")->description(fmt::format("Trials a point ({})", default_trials));
        return *this;
    }

    void examples(const std::string& text) { *examples_ = text; }

  private:
    CLI::Option* add(const Option& one) {
        const bool has_letter = !one.letter.empty();
        const std::string names = (has_letter ? fmt::format("-{},", one.letter) : "") + flag_of(one.key);
        const std::string_view joint = one.value == "FILTER" ? " " : ", ";
        const auto keep = [arguments = arguments_, key = one.key, has_letter, joint](CLI::results_t texts) {
            for (std::string& text : texts) {
                // CLI11 leaves the sign of `-p=0.1` in the value.
                if (has_letter && text.starts_with('=')) text.erase(0, 1);
            }
            arguments->flags.set(key, fmt::format("{}", fmt::join(texts, joint)));
            return true;
        };
        const bool repeats = one.takes_several() || one.value == "FILTER";
        return command_->add_option(names, CLI::callback_t(keep), one.help_with_default())
            ->multi_option_policy(repeats ? CLI::MultiOptionPolicy::TakeAll : CLI::MultiOptionPolicy::Throw)
            ->type_name(std::string(one.value));
    }

    CLI::App* command_;
    Arguments* arguments_;
    std::string* examples_;
};

constexpr int any_number = -1;
constexpr std::string_view filter_help = "Only some points, such as 'q=1 p=0.02,0.1' or 'p<0.1'";

void declare_experiments(CLI::App& app, Invocation& invocation) {
    Command(app, invocation, "run", "Run one point, a sweep or a table of points", run_command)
        .operands("CONFIG", "A TOML file, a bundled config, or a store to go on with; flags override it", 0, 1)
        .shared(Topic::model, "Model")
        .shared(Topic::experiment, "Experiment")
        .shared(Topic::hardware, "Hardware")
        .shared(Topic::output, "Output")
        .shared(Topic::progress, "Output")
        .examples(
            R"(A SWEEP is a number, a list (0,0.5,1), a range start:stop:step (0.01:1:0.01 or 1:30), or a count of values in even
steps (0:1:lin11) or ratios (1e-4:1:log41). Repeating its option makes a list too.

Examples:
  ringmarch run -n 30 -k 5 --density 0.5 -p 0.02 --trials 1e5
  ringmarch run -p 0.01:0.2:0.01 --precision 2% --out sweep
  ringmarch run --density 0.5 -p 0.5 --precision 0.1%
  ringmarch run --layout '>..</.>.<' -p 0.1 --format json
  ringmarch run slow-case
  ringmarch run sweep --precision 1%)");
    Command(app, invocation, "observe", "Follow the trials of a point or a sweep, and give curves over time",
            observe_command)
        .operands("CONFIG", "As for run", 0, 1)
        .shared(Topic::model, "Model")
        .shared(Topic::observation, "Experiment")
        .shared(Topic::experiment, "Experiment")
        .shared(Topic::hardware, "Hardware")
        .shared(Topic::output, "Output")
        .shared(Topic::progress, "Output")
        .without_times()
        .examples(
            R"(It gives the mean over all trials of order, local_order, consensus, segments, mixed_tracks, moved, conflicts,
rational_switches, erratic_switches, each track's occupancy, and lead. Trials go past their goal. A SWEEP is as for run.

Examples:
  ringmarch observe --density 0.5 -p 0.02 --at 0:500:100
  ringmarch observe -p 0.02 -q 0,1 --at 1:1e4:log41 --trials 1000 --format csv --out forming)");
    Command(app, invocation, "report", "Print stored results", report_command)
        .operands("DIR", "A folder written by run, observe or merge", 1, 1)
        .option("format")
        .option("confidence", "SHARE", "Level of the interval (that of the run)")
        .option("estimator", "NAME", "auto, plain or controlled (auto: that of the run)")
        .option("quantiles")
        .option("where", "FILTER", filter_help)
        .flag("history", "List the commands that made the store instead, as a table or json")
        .examples(
            "Examples:\n  ringmarch report sweep --format csv\n  ringmarch report sweep --where 'p<0.1'\n  ringmarch "
            "report sweep --history");
    Command(app, invocation, "fit", "Fit a curve through a stored sweep: slopes, minima and crossings", fit_command)
        .operands("DIR", "Stored results; each setting of the other parameters gets a curve", 1, any_number)
        .option("x", "NAME", "The swept parameter (the one with the most values)")
        .option("where", "FILTER", filter_help)
        .option("at", "SWEEP", "Where to give values, within the sweep (at its points)")
        .option("format")
        .option("confidence", "SHARE", "Level of the intervals and bands (that of the first run)")
        .option("estimator", "NAME", "auto, plain or controlled (auto: that of the run)")
        .flag("advise", "Print instead where more trials narrow the band most, as a table for --points")
        .option("band", "SHARE", "The half-width that the advice aims at (half the present one)")
        .examples(
            "Examples:\n  ringmarch fit sweep\n  ringmarch fit sweep --at 0.05,0.125 --format json\n"
            "  ringmarch fit sweep --advise --band 1% >more.csv");
    Command(app, invocation, "verify", "Run stored trials again and compare; exit with 1 if any differ", verify_command)
        .operands("DIR", "A folder written by run, observe or merge", 1, 1)
        .flag("all", "Run every trial again, which proves every count")
        .option("trials", "N", "How many of each point to run again (as many as take one core some seconds)")
        .option("format", "NAME", "table or json (table)")
        .shared(Topic::progress, "Options")
        .shared(Topic::hardware, "Hardware")
        .examples("Examples:\n  ringmarch verify sweep\n  ringmarch verify sweep --trials 20 --backend reference");
    Command(app, invocation, "merge", "Combine stored results, counting no trial twice", merge_command)
        .operands("DIR", "Folders written by run, observe or merge", 1, any_number)
        .option("out", "DIR", "Where to store the result; what is there is merged too", true)
        .option("estimator", "NAME", "auto, plain or controlled (auto: controlled where all stores have it)")
        .option("resolution", "SHARE", "Coarsen the histograms to this share of T (as stored)")
        .option("quantiles")
        .option("format")
        .shared(Topic::progress, "Options")
        .shared(Topic::hardware, "Hardware, for trials that must be run again")
        .examples("Example:\n  ringmarch merge sweep --out all");
    Command(app, invocation, "paper", "Run and draw the paper's six panels, and compare its five values", paper_command)
        .option("out", "DIR", "Where to store results and the figure (paper)")
        .option("trials", "N", "Trials a point (as in the configs)")
        .option("estimator", "NAME", "auto, plain or controlled (auto: controlled, unless stored as plain)")
        .option("seed")
        .shared(Topic::progress, "Options")
        .shared(Topic::hardware, "Hardware")
        .examples("Example:\n  ringmarch paper --trials 1000 --out quick");
}

void declare_pictures(CLI::App& app, Invocation& invocation) {
    Command(app, invocation, "plot", "Draw stored results with Matplotlib", plot_command)
        .operands("DIR", "Stored results; several give a panel each", 1, any_number)
        .option("out", "FILE", "A .png, .svg or .pdf (DIR/plot.png)")
        .option("kind", "NAME", "auto, mean, histogram, survival or heatmap (auto)")
        .flag("fit", "Draw the curves of fit instead, with their exponents and residuals; stores share the panels")
        .option("observable", "LIST", "For the results of observe: which to draw, a panel each; or all (order)")
        .option("where", "FILTER", filter_help)
        .option("x", "NAME", "The parameter along x (the one with the most values; for observe, t)")
        .option("at", "SWEEP", "For the results of observe: which steps (all; against a parameter, the last)")
        .option("x_scale", "NAME", "auto, linear or log (auto)")
        .option("y_scale", "NAME", "auto, linear or log (auto)")
        .option("size", "SIZE", "For print: column, page, or such as 9x6cm or 3.4x2.6in (one for a screen)")
        .option("title", "TEXT", "The title (what the points share)")
        .option("progress", "MODE", "on, log or off (on: a line now and then, if it takes long)")
        .examples(
            "Examples:\n  ringmarch plot sweep\n  ringmarch plot sweep --fit\n  ringmarch plot sweep --kind survival "
            "--where p=0.02,0.1 --out "
            "tails.pdf\n  ringmarch plot forming --observable order,occupancy --out forming.png\n"
            "  ringmarch plot forming --observable order --x q --size column --out order.pdf");
    Command(app, invocation, "trace", "Replay one trial, step by step", trace_command)
        .operands("CONFIG", "As for run; or a store, which gives the point and the seed", 0, 1)
        .option("trial", "I", "The trial's index, as longest_trial and --per-trial give it", true)
        .option("point", "I", "Which point, as the point column of the CSV files gives it")
        .option("from", "STEP", "The first state to show (0)")
        .option("to", "STEP", "The last state to show (the end)")
        .flag("phases", "Also show who is threatened, and the arena after the march")
        .option("format", "NAME", "table, or json for a line each step (table)")
        .option("out", "FILE", "A replay on rings, as .html or .gif; or a space-time picture, as .png, .svg or .pdf")
        .option("marks", "LIST", "What a replay shows besides conflicts and switches: segments, deadlocks")
        .option("every", "N", "A replay shows every Nth step (as many as fit)")
        .option("speed", "N", "A replay's frames a second, up to 50 (5)")
        .shared(Topic::model, "Model, as in the run")
        .examples(
            "Examples:\n  ringmarch trace --layout '>..<..../.>....>.' --trial 0 --phases\n"
            "  ringmarch trace --density 0.5 -p 0.02 --trial 7 --to 200 --out trial.png\n"
            "  ringmarch trace --density 0.3 -p 0.02 --trial 7 --out trial.html\n"
            "  ringmarch trace sweep --point 3 --trial 7");
}

void declare_diagnostics(CLI::App& app, Invocation& invocation) {
    Command(app, invocation, "bench", "Measure this machine's engines on a fixed suite, and judge the node",
            bench_command)
        .option("case", "NAME", "Only this case, or sweep, or fine-p")
        .option("format", "NAME", "table or json (table)")
        .option("sustain", "TIME", "Then run at full load for this long, such as 90s, 10m or 2h")
        .option("compare", "FILE", "Another node's JSON; fail on another checksum, or a slow or missing device")
        .option("tolerance", "SHARE", "How much slower a device may be; giving it makes slowness fail (10%)")
        .shared(Topic::hardware, "Hardware")
        .examples(
            "Examples:\n  ringmarch bench --case dense-q1 --format json\n"
            "  ringmarch bench --case dense-q1 --sustain 5s");
    Command(app, invocation, "selftest", "Check every engine of this machine against the reference", selftest_command)
        .option("backend", "NAME", "auto, cuda or cpu; cuda fails without a usable GPU (auto: all that is here)")
        .option("devices", "LIST", "GPUs by index, such as 0,2; each must be usable (all)")
        .option("kernel", "NAME", "auto, block or packed (auto: both)")
        .option("format", "NAME", "table or json (table)")
        .examples("Examples:\n  ringmarch selftest\n  ringmarch selftest --backend cpu --format json");
    Command(app, invocation, "devices", "List the GPUs and the CPU's vector target, or say why there is no GPU",
            devices_command)
        .examples("Example:\n  ringmarch devices");
}

/// The subcommand that was named, or else the program.
const CLI::App& chosen_in(const CLI::App& app) {
    return app.get_subcommands().empty() ? app : *app.get_subcommands().front();
}

/// Names the first word that has no place, and what it most likely meant.
[[noreturn]] void refuse_extras(const CLI::App& app) {
    const CLI::App& chosen = chosen_in(app);
    const std::string extra = app.remaining(true).front();
    const bool is_flag = extra.starts_with('-');
    std::vector<std::string> names = mapped(chosen.get_subcommands({}), &CLI::App::get_name);
    if (!names.empty() && is_flag)
        throw InputError(excerpt(extra) + ": an option comes after a command, such as run; see --help");
    for (const CLI::Option* option : chosen.get_options()) {
        if (is_flag && option->nonpositional()) names.push_back("--" + option->get_lnames().front());
    }
    const std::string word = lower_case(excerpt(extra.substr(0, extra.find('='))));
    const std::string_view meant = names.empty() ? "" : nearest(word, {names.begin(), names.end()});
    if (meant.empty() || 2 * edit_distance(word, meant) > word.size())
        throw InputError(excerpt(extra) + " was not expected; see --help");
    throw bad_input(R"(unknown {} "{}"; did you mean "{}"?)", is_flag ? "option" : "command", word, meant);
}

}  // namespace

void run_command_line(int argc, char** argv) {
    CLI::App app("Monte Carlo for locusts marching on a ring of tracks: how long until they agree on a heading?",
                 "ringmarch");
    app.set_version_flag(
        "--version",
        [] {
            const std::string text = facts_text(build_facts());
            return text.substr(0, text.size() - 1);
        },
        "Print the version, stream, store format, CUDA architectures, MPI and commit");
    app.require_subcommand(0, 1);
    Invocation invocation;
    invocation.examples[&app] =
        "Examples:\n  ringmarch run -p 0.02\n  ringmarch run --help\n\n"
        "Exit status: 0 done, 1 failure at run time, 2 bad input, 130 interrupted.";
    const auto help = [&] { return fmt::format("{}\n\n{}\n", trim(app.help()), invocation.examples[&chosen_in(app)]); };
    declare_experiments(app, invocation);
    declare_pictures(app, invocation);
    declare_diagnostics(app, invocation);
    try {
        app.parse(argc, argv);
    } catch (const CLI::CallForHelp&) {
        print(help());
        return;
    } catch (const CLI::ExtrasError&) {
        refuse_extras(app);
    } catch (const CLI::Success& request) {
        app.exit(request);
        return;
    } catch (const CLI::ParseError& error) {
        throw InputError(std::string(error.what()) + "; see --help");
    }
    if (invocation.handler == nullptr) throw InputError("no command given\n\n" + help());
    invocation.arguments.words.assign(argv + 1, argv + argc);
    invocation.handler(invocation.arguments);
}

int run_program(int argc, char** argv) {
    reserve_standard_streams();
    handle_signals();
    try {
        run_command_line(argc, argv);
        flush_output();
        return 0;
    } catch (const std::exception& error) {
        return explain_failure(error);
    }
}

}  // namespace ringmarch::detail
