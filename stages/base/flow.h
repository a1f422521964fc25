#pragma once

#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

namespace sonoreel {

// Runs body(0) to body(count - 1) on the available threads.
void parallel(int count, const std::function<void(int)>& body);

// A bounded TBB flow graph that passes numbered tickets from a source through a line of steps.
class TicketFlow {
 public:
  using Work = std::function<void(int64_t)>;

  void add(Work work, bool in_order) { steps_.emplace_back(std::move(work), in_order); }
  // Returns once `source` has refused a ticket and all earlier ones are through. Rethrows a step's exception.
  void run(int in_flight, const std::function<bool(int64_t)>& source) const;

 private:
  std::vector<std::pair<Work, bool>> steps_;
};

// The same graph carrying items. They are reused in a ring, so memory is bounded however long the flow runs.
template <class Item>
class Flow {
 public:
  // The source fills one item beyond those in flight.
  explicit Flow(int in_flight) : in_flight_(in_flight), ring_(in_flight + 1) {}

  // A step that may work on several items at once.
  Flow& in_parallel(std::function<void(Item&)> work) { return add(std::move(work), false); }
  // A step that sees one item at a time, in the source's order.
  Flow& in_order(std::function<void(Item&)> work) { return add(std::move(work), true); }

  // `source` fills the item with the given index, or returns false at the end.
  void run(const std::function<bool(Item&, int64_t)>& source) {
    tickets_.run(in_flight_, [&](int64_t ticket) { return source(item(ticket), ticket); });
  }

 private:
  Item& item(int64_t ticket) { return ring_[ticket % ring_.size()]; }
  Flow& add(std::function<void(Item&)> work, bool in_order) {
    tickets_.add([this, work = std::move(work)](int64_t ticket) { work(item(ticket)); }, in_order);
    return *this;
  }

  int in_flight_;
  std::vector<Item> ring_;
  TicketFlow tickets_;
};

// How many threads the calling work may use.
int thread_budget();

// Like with_threads, but it gives way to any other work that wants the cores.
void in_background(int threads, const std::function<void()>& work);

// Runs `work` with a budget of `threads`, or of every core for 0.
void with_threads(int threads, const std::function<void()>& work);

}  // namespace sonoreel
