package dev.qtrace.viewer.diagnose.graph;

import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Code;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Sighting;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The code from which a thread can get to a release: the methods on the stacks of earlier releases, and those that
 * bytecode shows. A method that the waiters are in too counts only from their line on, as between a borrow and its return.
 */
final class ReleasingCode {
    /** By method: the line after which a thread in it counts. */
    private final Map<String, Integer> fromLine = new HashMap<>();

    private final Map<String, Integer> waitingAt = new HashMap<>();
    private final Set<Frame> places = new java.util.LinkedHashSet<>();
    private final IdentityHashMap<CallStack, Boolean> verdicts = new IdentityHashMap<>();

    ReleasingCode(List<Sighting> waits, Stream<CallStack> releases, List<Code> code) {
        Set<CallStack> stacks = Collections.newSetFromMap(new IdentityHashMap<>());
        waits.stream()
                .map(Sighting::stack)
                .filter(stacks::add)
                .flatMap(stack -> stack.frames().stream())
                .forEach(frame -> waitingAt.merge(frame.method(), frame.line(), Math::min));
        releases.forEach(this::add);
        for (Code line : code) {
            // A waiter that signals too, as a put does, cannot release itself.
            boolean own = isWaitingMethod(waits, line.frame());
            if (!own
                    && !line.reference()
                    && (line.calls() == 0 || !line.frame().methodName().equals("main"))
                    && admit(line.frame())
                    && line.calls() == 0) {
                places.add(line.frame());
            }
        }
    }

    private static boolean isWaitingMethod(List<Sighting> waits, Frame frame) {
        return !waits.isEmpty()
                && waits.get(0).on() != null
                && Objects.requireNonNull(waits.get(0).on()).kind().equals("condition")
                && waits.get(0)
                        .stack()
                        .innermost(other -> !other.isJdk())
                        .filter(frame::sameMethod)
                        .isPresent();
    }

    private void add(CallStack release) {
        boolean innermost = true;
        for (Frame frame : release.frames()) {
            if (frame.isJdk()) {
                continue;
            }
            if (waitingAt.containsKey(frame.method())) {
                boolean sameCall = innermost && release.frames().get(0).equals(frame);
                if (!sameCall && admit(frame) && innermost) {
                    places.add(frame);
                }
                return;
            }
            admit(frame);
            if (innermost) {
                places.add(frame);
            }
            innermost = false;
        }
    }

    private boolean admit(Frame frame) {
        int line = waitingAt.getOrDefault(frame.method(), -1);
        if (line >= 0 && frame.line() <= line) {
            return false;
        }
        fromLine.put(frame.method(), line);
        return true;
    }

    boolean isEmpty() {
        return fromLine.isEmpty();
    }

    List<Frame> places() {
        return List.copyOf(places);
    }

    boolean holds(CallStack stack) {
        return verdicts.computeIfAbsent(
                stack,
                unused -> stack.has(frame -> frame.line() > fromLine.getOrDefault(frame.method(), Integer.MAX_VALUE)));
    }
}
