package dev.qtrace.viewer.model.facts;

import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import java.util.Locale;

/** What the JDK's own frames tell of a wait. */
public final class Primitives {
    private Primitives() {}

    /** For a wait whose resource has no identity. All that wait in one method are taken to wait for the same one. */
    static Resource resourceOf(Doing doing, CallStack stack) {
        Resource.Type type = switch (doing) {
            case LOCK -> Resource.Type.MONITOR;
            case FUTURE -> Resource.Type.FUTURE;
            case LATCH -> Resource.Type.LATCH;
            case JOIN -> Resource.Type.JOIN;
            default -> Resource.Type.CONDITION;
        };
        return Resource.unnamed(
                type,
                "a " + type.name().toLowerCase(Locale.ROOT),
                stack.caller().map(Frame::method).orElse(""));
    }

    public static Need needOf(Resource.Type type, CallStack stack) {
        CallStack inJdk = new CallStack(stack.above(stack.caller().orElse(null)));
        return switch (type) {
            case MONITOR, LOCK, INITIALIZER -> Need.LOCK;
            case FUTURE, LATCH, BARRIER, JOIN, PROCESS, PEER -> Need.RESULT;
            case TIMER -> Need.TIME;
            // Only a virtual thread is seen to wait for a CPU: the carriers are lent to those that are mounted.
            case CPU -> Need.LEASE;
            case COLLECTOR -> Need.RUN;
            case PIPE -> inJdk.callsJdk("receive") ? Need.ROOM : Need.WORK;
            case CONDITION, QUEUE, COLLECTION, POOL, PERMITS ->
                inJdk.callsJdk("mainLoop")
                        ? Need.TIME
                        : inJdk.callsJdk("take", "poll", "takeFirst", "pollFirst", "awaitWork")
                                ? Need.WORK
                                : inJdk.callsJdk("put", "offer", "putLast", "offerLast") ? Need.ROOM : Need.SIGNAL;
        };
    }
}
