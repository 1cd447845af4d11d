package dev.qtrace.viewer.diagnose.signs;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;

/** Tells a queue that lends resources from one that passes on work. */
public final class ResourcePools {
    private static final Pattern POOL_CLASS = Pattern.compile("ConcurrentBag|\\.commons\\.pool2?\\.");
    private static final Pattern BORROWING = Pattern.compile(
            "(?i)(try)?(borrow|acquire|lease|check_?out|obtain|allocate|rent|reserve)\\w*|(get|take|open)(Connection|Resource|Client|Session|Buffer)");
    private static final Pattern STOCK_VARIABLE = Pattern.compile(
            "(?i).*(idle|free|available|spare).*|.*(pool|conns|connections|clients|sessions|buffers|permits|tokens)");

    private static final Pattern LIMIT_VARIABLE = Pattern.compile(
            "(?i).*(permit|slot|in_?flight|limit|bulkhead|throttle|capacity|connection|concurren|quota|credit|room|space|mutex).*");

    private ResourcePools() {}

    /**
     * A queue of connections, buffers or the like. Outside the well-known pools it takes two signs of three, since each
     * alone also fits a queue of jobs.
     */
    public static boolean isOne(Model model, TracedQueue queue) {
        if (queue.isSemaphore()) {
            return lendsPermits(model, queue);
        }
        TracedQueue pool = queue.within().orElse(queue);
        if (POOL_CLASS.matcher(pool.className()).find()
                || Usage.takes(queue).stream()
                        .anyMatch(stack -> stack.has(
                                frame -> POOL_CLASS.matcher(frame.className()).find()))) {
            return true;
        }
        if (pool.definition().order().equals("delay") || Usage.isWorkQueue(model, pool)) {
            return false;
        }
        // After an attach, the bytecode stands in for what was not seen.
        Lending code = new Lending(model, pool);
        boolean late = pool.definition().partial();
        return (Usage.circulates(pool) || takesASecond(pool) || (late && code.returns()) ? 1 : 0)
                        + (wasStocked(pool)
                                        || (late
                                                && code.onlyLends()
                                                && pool.givingCode().stream()
                                                        .noneMatch(give -> give.calls() == 0
                                                                && !give.returns()
                                                                && give.loopEnd() == 0))
                                ? 1
                                : 0)
                        + (isNamedAsPool(pool) ? 1 : 0)
                >= 2;
    }

    /** A semaphore that starts with no permit passes on signals. After an attach, its use and its name must tell. */
    private static boolean lendsPermits(Model model, TracedQueue semaphore) {
        if (!semaphore.definition().partial()) {
            return semaphore.capacity() > 0 || Usage.circulates(semaphore);
        }
        String name = Objects.toString(semaphore.definition().path(), "").replaceFirst(".*\\.", "");
        if (Usage.circulates(semaphore) || LIMIT_VARIABLE.matcher(name).matches()) {
            return true;
        }
        List<CallStack> takes = Usage.takes(semaphore);
        boolean returnsIt = semaphore.code("producer").stream()
                .anyMatch(code -> !Idleness.isInMain(code.frame())
                        && takes.stream().anyMatch(stack -> stack.isInside(code.frame())));
        boolean passesItOn = semaphore.uses(Role.CONSUMER).stream()
                .flatMap(use -> use.thread().whereabouts(model.span().last(0)).stream())
                .anyMatch(seen -> seen.isIn(semaphore)
                        && Usage.lastSubmittedTo(model, seen).isPresent());
        return returnsIt
                || passesItOn
                || takes.stream()
                        .filter(stack -> !Usage.isLibraryLoop(model, stack))
                        .flatMap(stack -> stack.innermost(frame -> !frame.isJdk()).stream())
                        .anyMatch(frame -> isBorrowing(frame) || Purpose.gives(frame));
    }

    /** A thread that took an element waits for another, further down in the same call. Nobody does that with jobs. */
    private static boolean takesASecond(TracedQueue queue) {
        return queue.openWaits().stream()
                .filter(wait -> wait.reason() == Reason.EMPTY)
                .anyMatch(wait -> {
                    QueueUse link = queue.use(wait.thread());
                    return link != null
                            && link.totals().dequeued() > 0
                            && link.sites(Role.CONSUMER).stream()
                                    .anyMatch(site -> isCalledAfter(site.stack(), wait.stack()));
                });
    }

    private static boolean isCalledAfter(CallStack first, CallStack second) {
        return second.frames().size() > first.frames().size()
                && first.has(earlier -> !earlier.isJdk()
                        && !second.has(earlier::equals)
                        && second.has(later -> later.sameMethod(earlier) && later.line() > earlier.line()));
    }

    /** It was filled before its first use, and never held more than then. */
    private static boolean wasStocked(TracedQueue queue) {
        long filled = firstUse(queue, Role.PRODUCER);
        if (queue.definition().partial()
                || filled >= firstUse(queue, Role.CONSUMER)
                || queue.totals().waitNanos(Reason.FULL) > 0) {
            return false;
        }
        return queue.uses(Role.PRODUCER).stream()
                .filter(link -> link.span(Role.PRODUCER).start() == filled)
                .anyMatch(link -> link.totals().enqueued() >= queue.maxDepth()
                        && (link.is(Role.CONSUMER)
                                ? !feedsItself(link)
                                : link.totals().enqueued() <= Math.max(queue.maxDepth(), queue.capacity())));
    }

    /** It only ever adds from the method that takes, so it did no stocking. */
    private static boolean feedsItself(QueueUse link) {
        return link.sites(Role.PRODUCER).stream()
                .flatMap(site -> site.stack().innermost(frame -> !frame.isJdk()).stream())
                .allMatch(adder -> link.sites(Role.CONSUMER).stream()
                        .anyMatch(site -> site.stack()
                                .innermost(frame -> !frame.isJdk())
                                .filter(adder::sameMethod)
                                .isPresent()));
    }

    private static long firstUse(TracedQueue queue, Role role) {
        return queue.uses(role).stream()
                .mapToLong(link -> link.span(role).start())
                .min()
                .orElse(Long.MAX_VALUE);
    }

    private static boolean isNamedAsPool(TracedQueue queue) {
        String variable = Optional.ofNullable(queue.definition().variable())
                .orElse(queue.definition().path());
        return (variable != null && STOCK_VARIABLE.matcher(variable).matches())
                || Usage.takes(queue).stream()
                        .flatMap(stack ->
                                stack
                                        .innermost(frame -> !frame.isJdk()
                                                && !frame.className().equals(queue.className()))
                                        .stream())
                        .anyMatch(ResourcePools::isBorrowing);
    }

    /** Whether the method's name says that it hands out a resource. */
    public static boolean isBorrowing(Frame frame) {
        return BORROWING.matcher(frame.methodName()).matches();
    }

    /** The innermost frame of the application outside its own pool's code, which every borrower passes through. */
    public static Optional<Frame> taker(Model model, TracedQueue pool, CallStack stack) {
        String owner = pool.creator()
                .map(Frame::className)
                .filter(name -> Frame.simpleName(name).matches(".*(Pool|DataSource)"))
                .orElse("");
        List<Frame> outside = stack.frames().stream()
                .dropWhile(frame -> !model.application().owns(frame)
                        || isBorrowing(frame)
                        || frame.className().equals(owner))
                .toList();
        return model.application()
                .innermost(new CallStack(outside))
                .filter(frame -> !frame.methodName().startsWith("lambda$")
                        || model.application().innermost(stack).equals(Optional.of(frame)))
                .or(() -> model.application().innermost(stack));
    }
}
