// Never compiled with a sanitizer: its bookkeeping is shared by all fibres on purpose.

#include "emulator/fibres.hpp"

#include <algorithm>
#include <array>
#include <boost/context/fiber.hpp>
#include <boost/context/pooled_fixedsize_stack.hpp>
#include <numeric>
#include <random>
#include <span>
#include <vector>

#include "emulator/race_hints.hpp"

namespace emulator {
namespace {

constexpr std::size_t most_warps = 32;
constexpr std::size_t stack_bytes = 1 << 17;

enum class State : std::uint8_t { ready, at_barrier, in_exchange, done };

struct Thread {
    unsigned index = 0;
    State state = State::ready;
    unsigned offered = 0;
    std::array<unsigned, warp_size> exchanged{};
    unsigned warp_syncs_passed = 0;
    unsigned barriers_passed = 0;
    long long clock = 0;
    boost::context::fiber own;
    boost::context::fiber scheduler;
};

class Block {
  public:
    Block(const Grid& grid, unsigned index, std::mt19937_64& random)
        : index_(index), threads_(grid.threads), shared_(grid.shared_bytes / sizeof(std::uint32_t)), random_(random) {
        std::ranges::generate(shared_, [&] { return static_cast<std::uint32_t>(random()); });
    }

    bool run(const std::function<void()>& kernel) {
        std::vector<Thread*> turns;
        for (Thread& thread : threads_) {
            thread.index = static_cast<unsigned>(turns.size());
            turns.push_back(&thread);
            prepare(thread, kernel);
        }
        race_hints::release(&began_);
        do {
            std::ranges::shuffle(turns, random_);
            for (Thread* thread : turns) {
                if (thread->state != State::ready) continue;
                running_ = thread;
                race_hints::enter_thread(thread->index);
                thread->own = std::move(thread->own).resume();
                race_hints::enter_host();
            }
        } while (release_warps() || release_block());
        race_hints::acquire(&ended_);
        return all_are(threads_, State::done);
    }

    void wait(State state) {
        Thread& thread = *running_;
        thread.state = state;
        thread.scheduler = std::move(thread.scheduler).resume();
    }

    bool sync(bool vote) {
        running_->offered = vote ? 1 : 0;
        order(barriers_, running_->barriers_passed, State::at_barrier);
        return any_vote_;
    }

    void sync_warp() {
        order(warp_barriers_.at(running_->index / warp_size), running_->warp_syncs_passed, State::in_exchange);
    }

    [[nodiscard]] Thread& running() const { return *running_; }
    [[nodiscard]] unsigned index() const { return index_; }
    [[nodiscard]] unsigned size() const { return static_cast<unsigned>(threads_.size()); }
    std::uint32_t* shared() { return shared_.data(); }

  private:
    static bool all_are(std::span<const Thread> threads, State state) {
        return std::ranges::all_of(threads, [&](const Thread& thread) { return thread.state == state; });
    }

    /// Two points in turn: with one, a late thread would also see what an early one did after this barrier.
    void order(std::array<char, 2>& points, unsigned& passed, State state) {
        char* point = &points[passed++ % points.size()];
        race_hints::release(point);
        wait(state);
        race_hints::acquire(point);
    }

    void prepare(Thread& thread, const std::function<void()>& kernel) {
        thread_local boost::context::pooled_fixedsize_stack stacks(stack_bytes);
        thread.own = {std::allocator_arg, stacks, [this, &thread, &kernel](boost::context::fiber&& scheduler) {
                          thread.scheduler = std::move(scheduler);
                          race_hints::acquire(&began_);
                          kernel();
                          race_hints::release(&ended_);
                          thread.state = State::done;
                          return std::move(thread.scheduler);
                      }};
    }

    bool release_warps() {
        bool released = false;
        for (std::size_t first = 0; first + warp_size <= threads_.size(); first += warp_size) {
            const std::span warp(&threads_[first], warp_size);
            if (!all_are(warp, State::in_exchange)) continue;
            for (Thread& lane : warp) {
                std::ranges::transform(warp, lane.exchanged.begin(), &Thread::offered);
                lane.state = State::ready;
            }
            released = true;
        }
        return released;
    }

    bool release_block() {
        if (!all_are(threads_, State::at_barrier)) return false;
        any_vote_ = std::ranges::any_of(threads_, &Thread::offered);
        for (Thread& thread : threads_) thread.state = State::ready;
        return true;
    }

    unsigned index_;
    std::vector<Thread> threads_;
    std::vector<std::uint32_t> shared_;
    std::mt19937_64& random_;
    Thread* running_ = nullptr;
    char began_ = 0;
    char ended_ = 0;
    std::array<char, 2> barriers_{};
    std::array<std::array<char, 2>, most_warps> warp_barriers_{};
    bool any_vote_ = false;
};

thread_local Block* current = nullptr;

}  // namespace

bool run_grid(const Grid& grid, std::uint64_t shuffle_seed, const std::function<void()>& kernel) {
    std::mt19937_64 random(shuffle_seed);
    std::vector<unsigned> order(grid.blocks);
    std::iota(order.begin(), order.end(), 0U);
    std::ranges::shuffle(order, random);
    return std::ranges::all_of(order, [&](unsigned index) {
        Block block(grid, index, random);
        current = &block;
        const bool finished = block.run(kernel);
        current = nullptr;
        return finished;
    });
}

uint3 thread_index() { return {current->running().index, 0, 0}; }
uint3 block_index() { return {current->index(), 0, 0}; }
uint3 block_size() { return {current->size(), 1, 1}; }
std::uint32_t* shared_memory() { return current->shared(); }
bool sync_block(bool vote) { return current->sync(vote); }
void sync_warp() { current->sync_warp(); }
long long read_clock() { return current->running().clock++; }

std::array<unsigned, warp_size> exchange(unsigned value) {
    Thread& thread = current->running();
    thread.offered = value;
    current->wait(State::in_exchange);
    return thread.exchanged;
}

}  // namespace emulator
