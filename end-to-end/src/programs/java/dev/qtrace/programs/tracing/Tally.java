package dev.qtrace.programs.tracing;

import java.util.List;

/** What one thread saw its own calls do: the truth to which the agent's counts are held. */
final class Tally {
    int enqueued;
    int dequeued;
    int failedOffers;
    int emptyPolls;

    void offered(boolean accepted) {
        offered(accepted ? 1 : 0);
    }

    void offered(int accepted) {
        enqueued += accepted;
        failedOffers += accepted == 0 ? 1 : 0;
    }

    void polled(Item item) {
        if (item == null) {
            emptyPolls++;
        } else {
            item.deliver();
            dequeued++;
        }
    }

    void drained(List<Item> items) {
        items.forEach(this::polled);
        emptyPolls += items.isEmpty() ? 1 : 0;
    }

    synchronized void add(Tally other) {
        enqueued += other.enqueued;
        dequeued += other.dequeued;
        failedOffers += other.failedOffers;
        emptyPolls += other.emptyPolls;
    }

    void print(String name) {
        Console.print(name + ".enqueued", enqueued);
        Console.print(name + ".dequeued", dequeued);
        Console.print(name + ".failedOffers", failedOffers);
        Console.print(name + ".emptyPolls", emptyPolls);
    }
}
