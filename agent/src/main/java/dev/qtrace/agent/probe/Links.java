package dev.qtrace.agent.probe;

import org.jspecify.annotations.Nullable;

/** Finds the link for an operation, when it is not the one that the thread used last. */
final class Links {
    private Links() {}

    /** The link of the operation that the calling thread is in; null if it is in none. */
    @Hot
    static @Nullable Link active() {
        ThreadState thread = ThreadTable.current();
        return thread != null && thread.current.isActive() ? thread.current : null;
    }

    /** Makes the queue's link the thread's current one, and returns it; {@link Link#NONE} if it is not traced. */
    @Cold
    static Link switchTo(@Nullable ThreadState known, Object queue, int operation) {
        LinkTable links = known == null ? null : known.links;
        Link link = links == null ? null : links.find(queue);
        if (link == null || (known != null && known.roving != null)) {
            link = resolve(known, link, queue, operation);
            if (link == Link.NONE) {
                return link;
            }
        }
        ThreadState thread = link.thread;
        Link previous = thread.current;
        if (previous != link) {
            if (previous.isActive() && !link.isActive()) {
                Waits.endPark(previous);
                link.nestIn(previous);
            }
            thread.current = link;
        }
        return link;
    }

    private static Link resolve(@Nullable ThreadState known, @Nullable Link lasting, Object queue, int operation) {
        if (!Tracing.active || (known != null && known.ignored)) {
            return Link.NONE;
        }
        // A nested call stays on its outer call's link, even if the queue has been adopted meanwhile.
        for (Link link = known == null ? null : known.roving; link != null; link = link.nextRoving) {
            if (link.subject == queue && link.isActive()) {
                return link;
            }
        }
        if (lasting != null) {
            return lasting;
        }
        QueueState state = QueueTable.forUse(queue);
        if (state == null) {
            return Link.NONE;
        }
        ThreadState thread = known != null ? known : ThreadTable.admit(state, operation);
        if (thread == null) {
            Tracing.LOST_OPERATIONS.incrementAndGet();
            return Link.NONE;
        }
        if (thread.ignored) {
            return Link.NONE;
        }
        Link link = null;
        if (thread.resident && !state.overflow) {
            LinkTable links = thread.links;
            if (links == null) {
                links = new LinkTable();
                thread.links = links;
            }
            link = links.add(thread, state);
        }
        return link != null ? link : rove(thread, state, queue);
    }

    private static Link rove(ThreadState thread, QueueState state, Object queue) {
        Link link = thread.roving;
        while (link != null && link.isActive()) {
            link = link.nextRoving;
        }
        if (link == null) {
            link = new Link(thread, state, true);
            link.nextRoving = thread.roving;
            thread.roving = link;
        }
        link.queue = state;
        link.subject = queue;
        link.due = state.sharedDue;
        return link;
    }
}
