package dev.qtrace.viewer.diagnose.graph;

import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Code;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The code from which a thread can get to a release: the methods on the stacks of earlier releases, and those that
 * bytecode shows. A method that the waiters are in too counts only from their line on, as between a borrow and its
 * return, and none counts past its last release unless a loop leads back.
 */
final class ReleasingCode {
    /** By method: the lines that release. */
    private final Map<String, Set<Integer>> releasing = new HashMap<>();

    /** By method: the lines on which a thread is on its way to a release. */
    private final Map<String, Lines> leading = new HashMap<>();

    private final Predicate<Frame> telling;
    private final Set<Frame> waiting = new HashSet<>();
    private final Map<String, Integer> waitingAt = new HashMap<>();
    private final Map<Frame, Integer> reach = new HashMap<>();
    private final Set<Frame> places = new LinkedHashSet<>();
    private final IdentityHashMap<CallStack, Boolean> verdicts = new IdentityHashMap<>();

    private record Lines(int after, int upTo) {
        boolean contain(int line) {
            return line > after && line <= upTo;
        }
    }

    ReleasingCode(List<Sighting> waits, Stream<CallStack> releases, List<Code> code) {
        TracedBlocker blocker = waits.isEmpty() ? null : waits.get(0).blockedOn();
        telling = blocker == null ? frame -> !frame.isJdk() : blocker::isUsedBy;
        Set<CallStack> stacks = Collections.newSetFromMap(new IdentityHashMap<>());
        waits.stream().map(Sighting::stack).filter(stacks::add).forEach(stack -> waiting.addAll(stack.frames()));
        waiting.forEach(frame -> waitingAt.merge(frame.method(), frame.line(), Math::min));
        code.forEach(line -> reach.put(line.frame(), Math.max(line.frame().line(), line.loopEnd())));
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
            if (!telling.test(frame)) {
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
        releasing.computeIfAbsent(frame.method(), unused -> new HashSet<>()).add(frame.line());
        int after = waitingAt.getOrDefault(frame.method(), -1);
        if (after >= 0 && frame.line() <= after) {
            return false;
        }
        leading.merge(
                frame.method(),
                new Lines(after, reach.getOrDefault(frame, Integer.MAX_VALUE)),
                (one, other) -> new Lines(after, Math.max(one.upTo(), other.upTo())));
        return true;
    }

    boolean isEmpty() {
        return leading.isEmpty();
    }

    List<Frame> places() {
        return List.copyOf(places);
    }

    /** Whether a thread with this stack is on its way to a release. */
    boolean holds(CallStack stack) {
        return verdicts.computeIfAbsent(stack, unused -> stack.has(this::leads));
    }

    private boolean leads(Frame frame) {
        Lines lines = leading.get(frame.method());
        return lines != null && lines.contain(frame.line()) && !waiting.contains(frame);
    }

    /** Whether it has what is released: it is past a line that takes, and a release is still ahead. A waiter can. */
    boolean encloses(CallStack stack, List<Code> takes) {
        return stack.has(frame -> releasing.containsKey(frame.method()) && encloses(frame, takes));
    }

    private boolean encloses(Frame frame, List<Code> takes) {
        Set<Integer> gives = releasing.getOrDefault(frame.method(), Set.of());
        Set<Integer> took = takes.stream()
                .map(Code::frame)
                .filter(frame::sameMethod)
                .map(Frame::line)
                .collect(Collectors.toSet());
        if (took.isEmpty()) {
            return leads(frame) && frame.line() <= Collections.max(gives);
        }
        // A call that both takes and gives back leaves nothing held. The close after an exception is on the line of its
        // try.
        int next = gives.stream()
                .filter(line -> line >= frame.line() && !took.contains(line))
                .min(Integer::compare)
                .orElse(0);
        int last = gives.stream()
                .filter(line -> line < frame.line() && !took.contains(line))
                .max(Integer::compare)
                .orElse(0);
        return next > 0
                && took.stream().anyMatch(line -> line < frame.line() && (line > last || !took.contains(frame.line())));
    }
}
