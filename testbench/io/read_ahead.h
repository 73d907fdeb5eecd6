#pragma once

#include <array>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>

namespace oledsim {

/// Makes items on a second thread, a few ahead of their use. The first few are made on the caller's, so a
/// short input starts no thread.
template <class Item>
class read_ahead {
public:
    /// `make` is given an item to use again, and returns false at the end.
    explicit read_ahead(std::function<bool(Item&)> make) : make_{std::move(make)} {}
    read_ahead(const read_ahead&) = delete;
    read_ahead& operator=(const read_ahead&) = delete;
    ~read_ahead() {
        if (!maker_.joinable())
            return;
        change([&] { ended_ = true; });
        maker_.join();
    }

    /// Exchanges `item` for the next. Throws what `make` threw, once all before that has been taken.
    bool next(Item& item) {
        if (made_here_ < 4) {
            ++made_here_;
            return make_(item);
        }
        if (!maker_.joinable())
            maker_ = std::thread{[this] { make_all(); }};
        std::unique_lock lock{mutex_};
        changed_.wait(lock, [&] { return taken_ < made_ || ended_; });
        if (taken_ == made_ && failure_)
            std::rethrow_exception(failure_);
        if (taken_ == made_) {
            items_ = {}; // their memory serves what comes after the reading
            return false;
        }
        std::swap(item, items_[taken_++ % items_.size()]);
        if (made_ - taken_ == half)
            changed_.notify_all();
        return true;
    }

private:
    /// Each side is woken only when there is this much to do.
    static constexpr std::size_t half = 8;

    template <class Change>
    void change(const Change& make_it) {
        const std::lock_guard lock{mutex_};
        make_it();
        if (ended_ || made_ - taken_ == half)
            changed_.notify_all();
    }

    bool wait_for_room() {
        std::unique_lock lock{mutex_};
        changed_.wait(lock, [&] { return made_ - taken_ < items_.size() || ended_; });
        return !ended_;
    }

    void make_all() {
        std::exception_ptr failure;
        try {
            while (wait_for_room() && make_(items_[made_ % items_.size()]))
                change([&] { ++made_; });
        } catch (...) {
            failure = std::current_exception();
        }
        change([&] {
            failure_ = failure;
            ended_ = true;
        });
    }

    std::function<bool(Item&)> make_;
    int made_here_ = 0;
    std::array<Item, 2 * half> items_;
    std::size_t made_ = 0;
    std::size_t taken_ = 0;
    bool ended_ = false;
    std::exception_ptr failure_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::thread maker_;
};

} // namespace oledsim
