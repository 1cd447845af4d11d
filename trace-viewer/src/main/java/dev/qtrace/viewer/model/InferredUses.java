package dev.qtrace.viewer.model;

import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Code;
import dev.qtrace.viewer.values.Span;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Gives a queue the producers and consumers that no probe has seen: the threads that are inside the code that calls it. */
final class InferredUses {
    private InferredUses() {}

    static void add(ModelBuilder builder, List<TracedQueue> queues, Span whole) {
        Map<String, Set<TracedThread>> inside = null;
        for (TracedQueue queue : queues) {
            for (Role role : List.of(Role.PRODUCER, Role.CONSUMER)) {
                List<Code> code = queue.code(role == Role.PRODUCER ? "producer" : "consumer");
                boolean seen = queue.uses(role).stream().anyMatch(use -> !use.isInferred());
                code = code.stream().filter(line -> !line.reference()).toList();
                // A queue whose consumer was seen has no need of the thousands that run the same code for their own.
                if (code.isEmpty()
                        || (seen && role == Role.CONSUMER && isOneOfMany(queue))
                        || (seen && !queue.definition().partial())) {
                    continue;
                }
                inside = inside != null ? inside : threadsByMethod(builder.threads.values(), whole);
                for (TracedThread thread : nearest(queue, role, code, inside, seen)) {
                    QueueUse use = builder.use(queue.id(), thread.id(), whole.start());
                    if (use != null && !use.is(role)) {
                        use.infer(role, whole);
                    }
                }
            }
        }
    }

    /** Those inside the code that makes the call itself. Failing that, and any that was seen, those a call further away. */
    private static Set<TracedThread> nearest(
            TracedQueue queue, Role role, List<Code> code, Map<String, Set<TracedThread>> inside, boolean seen) {
        Role other = role == Role.PRODUCER ? Role.CONSUMER : Role.PRODUCER;
        Set<TracedThread> found = new LinkedHashSet<>();
        int distance = 0;
        for (Code line : code) {
            if ((line.calls() > distance && !found.isEmpty()) || (seen && (line.calls() > 0 || line.guessed()))) {
                break;
            }
            distance = line.calls();
            // A main method leads to everything. Who is on the other side is on this one only if it makes the call.
            inside.getOrDefault(line.frame().method(), Set.of()).stream()
                    .filter(thread -> (line.calls() == 0 && !line.guessed()) || !queue.has(thread, other))
                    .filter(thread -> line.calls() == 0 || !line.frame().isMain())
                    .forEach(found::add);
        }
        return found;
    }

    private static Map<String, Set<TracedThread>> threadsByMethod(Collection<TracedThread> threads, Span whole) {
        Map<String, Set<TracedThread>> inside = new HashMap<>();
        for (TracedThread thread : threads) {
            Set<CallStack> stacks = Collections.newSetFromMap(new IdentityHashMap<>());
            thread.whereabouts(whole).forEach(seen -> stacks.add(seen.stack()));
            stacks.stream()
                    .flatMap(stack -> stack.outsideJdk().stream())
                    .forEach(frame -> inside.computeIfAbsent(frame.method(), unused -> new LinkedHashSet<>())
                            .add(thread));
        }
        return inside;
    }

    private static boolean isOneOfMany(TracedQueue queue) {
        return Objects.toString(queue.definition().path(), "").endsWith("[]")
                || queue.definition().inferred();
    }
}
