package dev.qtrace.viewer.diagnose.graph;

import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.BYTECODE;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.GUESS;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.OWNER;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.SEEN;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.CLOCK_SLACK;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MINOR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STEADY_FLOW;
import static dev.qtrace.viewer.facts.Resource.Trait.SCHEDULED;
import static dev.qtrace.viewer.facts.Resource.Trait.SEEN_LATE;
import static dev.qtrace.viewer.facts.Resource.Type.COLLECTION;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Resource.Type.QUEUE;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.demand.Needs;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Exit;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.OwnCode;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Code;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The providers of a queue: the threads that were seen on its other side, and those that are inside the code of that side. */
record Users(Facts facts, Needs needs, OwnCode code) {

    List<Provider> of(Resource queue, Use.Side side) {
        // A periodic task puts itself back after each run, unless it threw.
        List<Provider> periodic = queue.users(TAKES).stream()
                .flatMap(worker -> facts.exits(worker).stream())
                .filter(exit -> side == GIVES && queue.is(SCHEDULED) && exit.endedAPeriodicTask())
                .map(exit -> Provider.of(OWNER, exit))
                .toList();
        if (!periodic.isEmpty()) {
            return periodic;
        }
        List<Use> all = queue.uses(side);
        long total = all.stream().mapToLong(Use::count).sum();
        Set<String> usual = all.stream()
                .filter(use -> use.count() >= STEADY_FLOW)
                .map(use -> code.method(use.lastStack()))
                .collect(Collectors.toSet());
        Set<JvmThread> otherSide = queue.users(side == TAKES ? GIVES : TAKES);
        // Whoever adds to a plain collection and takes from it keeps it for itself. A pool's workers do not feed it for
        // good.
        boolean oneSided = queue.type() == (side == TAKES ? COLLECTION : POOL);
        List<Provider> providers = new ArrayList<>(all.stream()
                .filter(use -> !(oneSided && otherSide.contains(use.thread())))
                // A thread that moved a few elements once, in other code than the rest, only seeded or tidied the
                // queue.
                .filter(use -> use.count() == 0
                        || use.count() >= STEADY_FLOW
                        || use.count() > Math.max(1, total * MINOR_SHARE)
                        || usual.isEmpty()
                        || usual.contains(code.method(use.lastStack())))
                .map(use -> seen(queue, use))
                .toList());
        // A framework runs a stage only while the next has room, so a task that has left may wait for the queue that it
        // fills.
        all.stream()
                .filter(use -> side == TAKES
                        && facts.poolOf(use.thread()).isPresent()
                        && code.isIn(use.lastStack())
                        && facts.exits(use.thread()).isEmpty())
                .flatMap(use -> facts.links(use.thread(), GIVES)
                        .filter(next -> next.resource().is(QUEUE)
                                && code.shareAMethod(use.lastStack(), next.use().lastStack())))
                .filter(next -> !next.resource().equals(queue)
                        && code.isInLibrary(next.use().lastStack()))
                .forEach(next -> providers.add(Provider.of(GUESS, next.resource())));
        if (providers.isEmpty() || queue.is(SEEN_LATE)) {
            providers.addAll(inCode(queue, side, otherSide, !providers.isEmpty()));
        }
        return providers;
    }

    /** A pool's worker stays one whatever its tasks do. Any other user that is a task leaves when that task ends. */
    Provider seen(Resource resource, Use use) {
        JvmThread thread = use.thread();
        Span used = use.span();
        CallStack call = use.lastStack();
        boolean worker = resource.is(POOL) && use.side() == TAKES;
        boolean task = !worker && code.isIn(call) && facts.poolOf(thread).isPresent();
        Predicate<Activity> serves = activity ->
                worker || (task ? code.shareAMethod(call, activity.stack()) : !isIdleElsewhere(activity, resource));

        // A thread that has gone on to a newer queue from the same line has finished with this one.
        Predicate<Resource> newer =
                other -> other.id() > resource.id() && other.creation().equals(resource.creation());
        long left = Math.max(used.start(), used.end() - CLOCK_SLACK);
        long until = facts.links(thread, use.side())
                .filter(link -> !worker && !resource.creation().isEmpty() && newer.test(link.resource()))
                .map(link -> link.use().span())
                .filter(next -> next.end() > used.end() && next.start() >= left)
                .mapToLong(Span::start)
                .findFirst()
                .orElse(Provider.ALWAYS.end());
        Exit exit = exit(thread, used.end(), failure -> !worker && ends(failure, call));
        long since =
                resource.hasSides() && !resource.is(SEEN_LATE) ? used.start() - CLOCK_SLACK : Provider.ALWAYS.start();
        return new Provider(SEEN, thread, null, call, new Span(since, until), serves, exit);
    }

    /** Whether the thread waits for its next task in a library's loop that is not about this resource. */
    boolean isIdleElsewhere(Activity activity, Resource resource) {
        return activity.waitsFor() != null
                && !activity.waitsOn(resource)
                && !activity.isOwn()
                && needs.isIdle(activity)
                && activity.stack().has(frame -> frame.methodName().equals("getTask"));
    }

    /** The first failure of a task of the thread since {@code time} that passes the test, or else the thread's end. */
    @Nullable
    Exit exit(JvmThread thread, long time, Predicate<Exit> ofThatTask) {
        return facts.exits(thread).stream()
                .filter(exit -> !exit.ofTask() || (exit.time() >= time - CLOCK_SLACK && ofThatTask.test(exit)))
                .findFirst()
                .orElse(null);
    }

    /** A task that fails inside a library's loop leaves that loop running, and another task's failure is not this one's. */
    private boolean ends(Exit failure, CallStack call) {
        return call.isEmpty()
                || failure.stacks().isEmpty()
                || (code.isIn(call)
                        ? failure.stacks().stream().anyMatch(stack -> code.shareAMethod(call, stack))
                        : call.has(frame -> frame.className().equals("java.util.concurrent.FutureTask")));
    }

    /** Those inside the code that makes the call itself. Failing that, and any that was seen, those a call further away. */
    private List<Provider> inCode(Resource queue, Use.Side side, Set<JvmThread> otherSide, boolean someWereSeen) {
        List<Provider> providers = new ArrayList<>();
        int distance = Integer.MAX_VALUE;
        for (Code line : queue.code(side)) {
            boolean direct = line.isDirect();
            if (line.reference()
                    || line.calls() > distance
                    || (someWereSeen && !direct)
                    || (line.calls() > 0 && line.frame().isMain())) {
                continue;
            }
            for (JvmThread thread : facts.threadsIn(line.frame())) {
                // A thread that was seen to take from another queue in this method is that queue's.
                boolean elsewhere = side == TAKES
                        && facts.links(thread, side)
                                .anyMatch(link -> !link.resource().equals(queue)
                                        && link.use().lastStack().has(line.frame()::equals));
                if (!elsewhere && (direct || !otherSide.contains(thread))) {
                    distance = line.calls();
                    Predicate<Frame> inLoop =
                            at -> at.sameMethod(line.frame()) && (line.loopEnd() == 0 || at.line() <= line.loopEnd());
                    Predicate<Activity> serves = at -> at.stack().has(inLoop);
                    providers.add(Provider.of(BYTECODE, thread, CallStack.of(line.frame()), serves));
                }
            }
            // If the queue was watched from its start, a line that never ran has not ended either.
            Exit thrown = direct && !someWereSeen ? thrownIn(line.frame()) : null;
            if (thrown != null || (direct && !someWereSeen && queue.is(SEEN_LATE))) {
                providers.add(Provider.of(line.frame(), thrown));
            }
        }
        return providers;
    }

    /** The last exception that passed through the method. */
    @Nullable
    Exit thrownIn(Frame method) {
        return facts.exits().stream()
                .filter(exit -> !method.isMain() && exit.passed(method::sameMethod))
                .max(Comparator.comparingLong(Exit::time))
                .orElse(null);
    }
}
