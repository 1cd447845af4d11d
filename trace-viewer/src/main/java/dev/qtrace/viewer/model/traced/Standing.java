package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.trace.records.Wait;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Span;
import org.jspecify.annotations.Nullable;

/**
 * A thread standing in one wait, sleep or native call.
 *
 * @param where what it stood in; its time and weight mean nothing
 * @param queuedIn the pool in which the task that it waits for is queued
 */
public record Standing(
        Span span,
        Sighting where,
        @Nullable TracedQueue queuedIn,
        @Nullable Peer peer,
        boolean open,
        boolean beforeAttach) {

    /** The other end of a socket. If it was {@code accepted}, the port is this JVM's. With {@code self}, the peer is this JVM, with that many {@code connections} on that port. */
    public record Peer(int ordinal, int port, boolean accepted, boolean self, int connections) {}

    static Standing of(Waiting waiting) {
        Wait wait = waiting.record();
        TracedThread thread = waiting.thread();
        CallStack stack = waiting.stack();
        TracedQueue queue = waiting.queue();
        Sighting where = new Sighting(
                thread, 0, 0, "WAITING", stack, queue, wait.op(), wait.reason(), "", null, -1, null, null, null);
        return new Standing(wait.span(), where, null, null, wait.open(), wait.beforeAttach());
    }

    Standing openUntil(long end) {
        return new Standing(new Span(span.start(), end), where, queuedIn, peer, true, beforeAttach);
    }

    /** The part of it that lies in {@code during}. */
    Sighting during(Span during) {
        return where.at(Math.min(span.end(), during.end()), span.overlap(during), this);
    }
}
