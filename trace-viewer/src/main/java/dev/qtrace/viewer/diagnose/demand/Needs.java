package dev.qtrace.viewer.diagnose.demand;

import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.facts.Resource.Trait.FOLDED;
import static dev.qtrace.viewer.facts.Resource.Trait.SEEN_LATE;
import static dev.qtrace.viewer.facts.Resource.Type.JOIN;
import static dev.qtrace.viewer.facts.Resource.Type.PEER;
import static dev.qtrace.viewer.facts.Resource.Type.TIMER;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.norms.Hint;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.OwnCode;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Code;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What each wait is for. The JDK's primitive says so for a lock or a full queue. An empty queue may hold work or connections,
 * and a condition may stand for anything, so there the evidence is how the resource is used, and what the bytecode does.
 */
public final class Needs {
    /** How far from the wait a library's method still says what the wait is for. */
    private static final int TELLING_FRAMES = 6;

    private final Facts facts;
    private final OwnCode code;
    private final Map<Resource, Need> ofElements = new HashMap<>();
    private final IdentityHashMap<CallStack, Map<Resource, Need>> ofSignals = new IdentityHashMap<>();

    public Needs(Facts facts) {
        this.facts = facts;
        this.code = facts.code();
    }

    /** Null if the activity waits for no other thread. */
    public @Nullable Node node(Activity activity) {
        Activity.Wait wait = activity.waitsFor();
        if (wait == null) {
            return null;
        }
        Resource resource = wait.resource();
        Need need = wait.need();
        if (resource.hasSides() && need == Need.WORK) {
            need = ofElement(resource);
            boolean reply = need != Need.LEASE
                    && activity.isOneCall()
                    && (awaitsReply(activity, resource)
                            || (activity.isOwn() && suggests(code, Hint.AWAITS_RESULT, activity.stack())));
            need = reply ? Need.RESULT : need;
        } else if (need == Need.SIGNAL || need == Need.RESULT) {
            need = ofSignals
                    .computeIfAbsent(activity.stack(), unused -> new HashMap<>())
                    .computeIfAbsent(resource, unused -> ofSignal(wait, activity.stack()));
        }
        return new Node(resource, need);
    }

    /** The same, where a sleep waits for the clock and any other call for a peer. */
    public Node nodeOfAny(Activity activity) {
        Node node = node(activity);
        if (node != null) {
            return node;
        }

        String what = activity.doing().words().replaceFirst("^in ", "");

        return activity.doing() == Doing.SLEEP
                ? new Node(Resource.unnamed(TIMER, "a sleep", ""), Need.TIME)
                : new Node(Resource.unnamed(PEER, what, what), Need.RESULT);
    }

    /** What a thread needs that waits for an element or a permit of it. */
    public Need ofElement(Resource resource) {
        return ofElements.computeIfAbsent(resource, unused -> new Lending(resource, code).need());
    }

    /** Whether the thread has nothing to do: it waits for work, or for an event from outside. */
    public boolean isIdle(Activity activity) {
        Node node = node(activity);
        return node != null
                ? node.need().isIdleness()
                : activity.accepts() || (activity.listens() && !(activity.isOwn() && activity.isInTask(code)));
    }

    /** Whether the thread sent to another queue first, from the same call, and has sent more than it has received. */
    private boolean awaitsReply(Activity wait, Resource replies) {
        Use taken = facts.links(wait.thread(), TAKES)
                .filter(link -> link.resource().equals(replies))
                .map(Facts.Link::use)
                .findFirst()
                .orElse(null);
        return taken != null
                && !replies.is(SEEN_LATE)
                && !wait.isTimed()
                && facts.links(wait.thread(), GIVES)
                        .filter(link -> !link.resource().equals(replies)
                                && link.resource().isQueue())
                        .map(Facts.Link::use)
                        .anyMatch(sent -> sent.count() > taken.count()
                                && sent.span().start() < taken.span().start()
                                && code.shareAMethod(sent.lastStack(), wait.stack())
                                && !wait.stack().precedes(sent.lastStack())
                                && sent.span().end() >= wait.span().start() - SUSTAINED);
    }

    private Need ofSignal(Activity.Wait wait, CallStack stack) {
        Resource resource = wait.resource();

        if (!resource.leases().isEmpty() || (!resource.is(JOIN) && suggests(code, Hint.LENDS, stack))) {
            return Need.LEASE;
        }
        if (wait.need() == Need.RESULT || suggests(code, Hint.AWAITS_RESULT, stack)) {
            return Need.RESULT;
        }
        Frame waiting = stack.caller().orElse(null);
        boolean gives = waiting != null && plays(resource, "producer", waiting);
        boolean takes = waiting != null && plays(resource, "consumer", waiting);
        // A reply is awaited on an object of its own, in a method that also returns a value or is called send.
        boolean lasting = !resource.is(FOLDED);
        if (lasting && !takes && (gives || suggests(code, Hint.HANDS_OVER, stack))) {
            return Need.ROOM;
        }
        if (!code.isIn(stack)) {
            return Need.WORK;
        }
        if (new Lending(resource, code).onlyLends() || isGivenBack(resource, stack)) {
            return Need.LEASE;
        }
        if (waiting != null && Hint.LENDS.fits(waiting)) {
            return Need.LEASE;
        }
        return takes && lasting && isInALoop(resource, stack) ? Need.WORK : Need.SIGNAL;
    }

    static boolean suggests(OwnCode code, Hint hint, CallStack wait) {
        return code.libraryCalls(wait).stream().limit(TELLING_FRAMES).anyMatch(hint::fits);
    }

    private static boolean plays(Resource resource, String role, Frame frame) {
        return resource.code(role).stream().anyMatch(line -> line.frame().sameMethod(frame));
    }

    /** Whether the caller comes back for more. The loop that checks the condition again does not count. */
    private static boolean isInALoop(Resource resource, CallStack stack) {
        List<Code> callers = resource.code("consumer").stream()
                .filter(line -> line.calls() > 0 && stack.isInside(line.frame()))
                .toList();
        return callers.isEmpty() || callers.stream().anyMatch(line -> line.loopEnd() > 0);
    }

    /** Whether threads signal it later in the call in which others wait, from another method: they borrow, and give back. */
    private static boolean isGivenBack(Resource resource, CallStack wait) {
        return resource.code(GIVES).stream()
                .anyMatch(line -> line.inFinally() && line.calls() > 0 && wait.isBefore(line.frame()));
    }
}
