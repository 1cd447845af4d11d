package dev.qtrace.viewer.diagnose.signs;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.List;
import java.util.regex.Pattern;

/**
 * What a wait is for, which tells idleness from trouble. A queue says so itself. A condition does not, so there the
 * evidence is who signals it, what the waiting method's bytecode does, and last what that method is called.
 */
public enum Purpose {
    LOCK,
    /** To hand work over. */
    ROOM,
    /** A permit, a connection or a buffer that another thread has. */
    RESOURCE,
    /** Something to do. That is idleness. */
    WORK,
    /** Another thread's result or arrival. */
    RESULT,
    UNKNOWN;

    private static final Pattern BORROWING = Pattern.compile(
            "(try|do)?(?i:borrow|acquire|lease|check_?out|obtain|allocate|rent|reserve)\\w*"
                    + "|(do|prelim)?(?i:get|take|await|waitFor|blockFor|checkout)\\w*(Connection|Resource|PoolEntry|Permit|Slot|Available)\\w*");
    private static final Pattern GIVING = Pattern.compile(
            "(do|try)?(?i:put|add|offer|send|append|write|execute|submit|enqueue|publish|deposit|push|produce|emit|post|insert)([A-Z0-9]\\w*)?"
                    + "|\\w*(Space|Room|NotFull|Capacity|Writable|Writability)\\w*");
    private static final Pattern TAKING = Pattern.compile(
            "(do|try)?(?i:take|poll|get|next|hasNext|read|receive|withdraw|remove|dequeue|pop|consume|fetch|accept|select|drain)([A-Z0-9]\\w*)?"
                    + "|\\w*(Work|Task|Job|Event|Message|Item|NotEmpty|Data|Input|Loop|Idle)s?");
    private static final Pattern POOL_CLASS =
            Pattern.compile("(?!.*(Thread|Worker)).*(Pool|Limiter|Throttle|Semaphore|Bulkhead).*");
    /** How far from the wait a method's name still says what it is for. */
    private static final int TELLING_FRAMES = 5;

    /** The waiter has work in hand, and something limits how much of it gets done. */
    public boolean isLimit() {
        return this == LOCK || this == ROOM || this == RESOURCE;
    }

    public static Purpose of(Model model, TracedQueue queue, Reason reason) {
        return switch (reason) {
            case FULL -> ROOM;
            case LOCK -> LOCK;
            case DELAY -> WORK;
            case EMPTY -> ResourcePools.isOne(model, queue) ? RESOURCE : WORK;
        };
    }

    public static Purpose of(Model model, TracedBlocker blocker, Sighting wait) {
        return switch (blocker.kind()) {
            case "monitor", "lock", "initializer" -> LOCK;
            case "future", "latch" -> ofFuture(model, blocker, wait.stack());
            case "barrier", "join", "process" -> RESULT;
            case "timer" -> ROOM;
            case "pipe" ->
                wait.stack().has(frame -> frame.isJdk() && frame.methodName().equals("receive")) ? ROOM : WORK;
            default ->
                wait.doing() == Doing.FUTURE
                        ? ofFuture(model, blocker, wait.stack())
                        : ofCondition(model, blocker, wait.stack());
        };
    }

    /** A library's limiter or pool may hand out its permits through futures. */
    private static Purpose ofFuture(Model model, TracedBlocker blocker, CallStack stack) {
        return stack.frames().stream()
                        .filter(blocker::isUsedBy)
                        .takeWhile(frame -> !model.application().owns(frame))
                        .limit(TELLING_FRAMES + 1)
                        .anyMatch(ResourcePools::isBorrowing)
                ? RESOURCE
                : RESULT;
    }

    private static Purpose ofCondition(Model model, TracedBlocker blocker, CallStack stack) {
        List<Frame> calls = stack.frames().stream().filter(blocker::isUsedBy).toList();
        if (calls.isEmpty()) {
            return WORK;
        }
        Frame waiting = calls.get(0);
        boolean inApplication = model.application().innermost(stack).isPresent();
        if (BORROWING.matcher(waiting.methodName()).matches()
                || (inApplication
                        && (isGivenBack(blocker, calls)
                                || (byName(waiting) != ROOM
                                        && !plays(blocker, "producer", waiting)
                                        && new Lending(model, blocker).onlyLends())))) {
            return inApplication
                            || !Usage.isLibraryLoop(model, stack)
                            || calls.size() > TELLING_FRAMES
                            || waiting.className().endsWith("Pool")
                    ? RESOURCE
                    : WORK;
        }
        Purpose named = byName(waiting);
        if (named != UNKNOWN) {
            return named == WORK
                            && inApplication
                            && POOL_CLASS
                                    .matcher(Frame.simpleName(waiting.className()))
                                    .matches()
                    ? RESOURCE
                    : named;
        }
        // A reply is awaited on an object of its own, inside a method that is also called send or execute.
        boolean lasting = blocker.definition().folded() == 0;
        if (lasting
                && model.application().owns(waiting)
                && plays(blocker, "producer", waiting) != plays(blocker, "consumer", waiting)) {
            return plays(blocker, "producer", waiting) ? ROOM : WORK;
        }
        int own = model.application().innermost(stack).map(calls::indexOf).orElse(calls.size());
        for (Frame caller : calls.subList(1, Math.min(calls.size(), Math.min(TELLING_FRAMES, Math.max(own, 2))))) {
            named = byName(caller);
            if (named != UNKNOWN) {
                return named == RESOURCE || lasting ? named : UNKNOWN;
            }
        }
        return Usage.isLibraryLoop(model, stack) ? WORK : UNKNOWN;
    }

    /** Whether the method's name says that it hands work over. */
    public static boolean gives(Frame frame) {
        return byName(frame) == ROOM;
    }

    private static Purpose byName(Frame frame) {
        String name = frame.methodName();
        if (BORROWING.matcher(name).matches()) {
            return RESOURCE;
        }
        return GIVING.matcher(name).matches() ? ROOM : TAKING.matcher(name).matches() ? WORK : UNKNOWN;
    }

    private static boolean plays(TracedBlocker blocker, String role, Frame frame) {
        return blocker.code(role).stream().anyMatch(code -> code.frame().sameMethod(frame));
    }

    /** Those who wait also signal, from another method and later in the same call: they borrow, and give back. */
    private static boolean isGivenBack(TracedBlocker blocker, List<Frame> calls) {
        return byName(calls.get(0)) != ROOM
                && blocker.releases().stream()
                        .filter(release -> blocker.waiters().contains(release.thread()))
                        .map(TracedBlocker.Releasing::stack)
                        .filter(stack -> !stack.isInside(calls.get(0)))
                        .filter(stack -> stack.innermost(frame -> !frame.isJdk())
                                .filter(frame -> !calls.stream().anyMatch(frame::sameMethod))
                                .isPresent())
                        .anyMatch(stack -> calls.stream()
                                .anyMatch(earlier -> stack.has(
                                        later -> later.sameMethod(earlier) && later.line() > earlier.line())));
    }
}
