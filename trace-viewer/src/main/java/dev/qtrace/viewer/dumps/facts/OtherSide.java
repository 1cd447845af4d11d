package dev.qtrace.viewer.dumps.facts;

import dev.qtrace.viewer.dumps.StackSample;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.OwnCode;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Code;
import dev.qtrace.viewer.values.Frame;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Guesses the lines that can end a wait, which a trace has from the bytecode. A dump names nobody but a lock's owner, so the guess
 * is from where the other threads are.
 */
final class OtherSide {
    /** This many frames of a library above a wait still belong to the resource. */
    private static final int NEAR = 4;

    private static final int MOST_STACKS = 32;

    private final OwnCode code;
    private final Map<String, Set<Frame>> loops = new HashMap<>();
    private final Map<String, Set<Frame>> calls = new HashMap<>();
    private final Map<String, Map<String, CallStack>> moving = new HashMap<>();

    /** Only a thread that waits for nothing, or only for a lock, is a sign of where the other side is. */
    OtherSide(List<List<StackSample>> dumps, Function<StackSample, Call> doing, OwnCode code) {
        this.code = code;
        Set<CallStack> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        for (StackSample sample : dumps.stream().flatMap(List::stream).toList()) {
            if (doing.apply(sample).type() != null && doing.apply(sample).need() != Need.LOCK) {
                continue;
            }
            CallStack stack = sample.thread().stack();
            if (sample.cpu() > 0 && !sample.stoodStill()) {
                methods(stack).stream()
                        .reduce((inner, outer) -> outer)
                        .ifPresent(entry -> moving.computeIfAbsent(outerClass(entry), unused -> new HashMap<>())
                                .putIfAbsent(entry.method(), stack));
            }
            if (seen.add(stack)) {
                index(stack);
            }
        }
    }

    private void index(CallStack stack) {
        List<Frame> frames = stack.outsideJdk();
        for (int index = frames.size() - 1; index >= 0 && !code.owns(frames.get(index)); index--) {
            add(loops, outerClass(frames.get(index)), frames.get(index));
            add(loops, frames.get(index).packageName(), frames.get(index));
        }
        // A thread that sleeps right in a method may have given back what it took there.
        frames.stream().skip(stack.callsJdk("sleep") ? 1 : 0).forEach(frame -> add(calls, frame.method(), frame));
    }

    private static void add(Map<String, Set<Frame>> index, String key, Frame frame) {
        index.computeIfAbsent(key, unused -> new LinkedHashSet<>()).add(frame);
    }

    List<Code> of(Awaited awaited) {
        Call call = awaited.call();
        boolean room = call.need() == Need.ROOM;
        boolean permits = call.type() == Resource.Type.PERMITS;
        if (!(permits || call.type() == Resource.Type.QUEUE || call.type() == Resource.Type.CONDITION)
                || !(room
                        || awaited.waits().stream()
                                .anyMatch(wait -> code.isIn(wait.thread().stack())))) {
            return List.of();
        }
        String role = call.type() == Resource.Type.CONDITION ? "releaser" : room ? "consumer" : "producer";
        return awaited.waits().stream()
                .map(wait -> wait.thread().stack())
                .filter(Collections.newSetFromMap(new IdentityHashMap<>())::add)
                .limit(MOST_STACKS)
                .flatMap(stack -> {
                    List<Frame> loop = libraryLoop(stack);
                    // At its entry, a thread may wait at a semaphore for work, and never give a permit back.
                    boolean returns =
                            loop.isEmpty() && permits && methods(stack).size() > 1;
                    return (!loop.isEmpty() ? loop : room ? soleWorker(awaited, stack) : furtherOn(stack))
                            .stream().map(line -> new Code(role, line, null, 1, 0, true, false, returns, false, false));
                })
                .distinct()
                .toList();
    }

    /** Where the library in which the thread waits runs a thread: in the same class, or else in the same package. */
    private List<Frame> libraryLoop(CallStack wait) {
        List<Frame> library = code.libraryCalls(wait).stream().limit(NEAR).toList();
        Stream<String> keys = Stream.concat(
                library.stream().map(OtherSide::outerClass),
                library.stream().limit(1).map(Frame::packageName));
        return firstFound(
                keys.map(key -> loops.getOrDefault(key, Set.of()).stream().filter(frame -> !wait.isInside(frame))));
    }

    /** Where threads are further down in the innermost method that has any, from the wait up to the application's: they got what it waits for. */
    private List<Frame> furtherOn(CallStack wait) {
        Stream<Frame> calling = Stream.concat(code.libraryCalls(wait).stream(), code.place(wait).stream());
        return firstFound(calling.map(waiting -> calls.getOrDefault(waiting.method(), Set.of()).stream()
                .filter(other -> waiting.line() > 0 && other.line() > waiting.line())));
    }

    /** The lines of the first search that has any. */
    private static List<Frame> firstFound(Stream<Stream<Frame>> searches) {
        return searches.map(Stream::toList)
                .filter(lines -> !lines.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    /**
     * Several producers that get on have a consumer. It is guessed if the application's class has only one other kind of thread
     * that gets on, and that one is inside a call from its loop.
     */
    private List<Frame> soleWorker(Awaited queue, CallStack wait) {
        List<CallStack> others = wait.caller().filter(code::owns).stream()
                .flatMap(put -> moving.getOrDefault(outerClass(put), Map.of()).values().stream())
                .filter(other -> methods(other).stream().noneMatch(wait::isInside))
                .toList();
        long producers = queue.waits().stream()
                .filter(sample -> sample.cpu() > 0 && !sample.stoodStill())
                .map(sample -> sample.thread().id())
                .distinct()
                .count();
        return producers > 1 && others.size() == 1
                ? methods(others.get(0)).stream().skip(1).toList()
                : List.of();
    }

    /** The application's frames, innermost first, without those of lambdas. */
    private List<Frame> methods(CallStack stack) {
        return stack.frames().stream()
                .filter(frame -> code.owns(frame) && !frame.methodName().startsWith("lambda$"))
                .toList();
    }

    private static String outerClass(Frame frame) {
        int inner = frame.className().indexOf('$');
        return inner < 0 ? frame.className() : frame.className().substring(0, inner);
    }
}
