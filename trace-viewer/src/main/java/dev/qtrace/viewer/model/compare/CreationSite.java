package dev.qtrace.viewer.model.compare;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.values.Frame;
import java.util.Comparator;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What identifies a queue from one trace to the next.
 *
 * @param key equal for the same line of the same code
 * @param createdAt as the report gives it; null if unknown, as after an attach
 * @param frame the application's frame, or else the library's, that made the queue
 * @param variable what the creating line assigns the queue to; no part of the key, since a trace can lack it
 * @param takenIn the application's method that takes from it, which is known after an attach too
 */
public record CreationSite(
        String key,
        @Nullable String createdAt,
        @Nullable Frame frame,
        @Nullable String variable,
        @Nullable String takenIn) {

    public static CreationSite of(TracedQueue queue, Model model) {
        String createdAt = queue.createdAt();
        // One line of a library can make the queues of many pools, each for another line of the application.
        Optional<Frame> frame = model.application().innermost(queue.creation()).or(queue::creator);
        String variable = queue.definition().variable();
        String place = createdAt == null ? queue.family() : createdAt + " " + frame.orElseThrow();
        return new CreationSite(
                place + " " + queue.className(), createdAt, frame.orElse(null), variable, takenIn(queue, model));
    }

    private static @Nullable String takenIn(TracedQueue queue, Model model) {
        return queue.sites(Role.CONSUMER)
                .flatMap(call -> model.application().innermost(call.stack()).stream())
                .map(Frame::method)
                .min(Comparator.naturalOrder())
                .orElse(null);
    }

    /** {@code Pipeline.java:31}; empty if unknown. */
    public String location() {
        return frame == null ? "" : frame.location();
    }
}
