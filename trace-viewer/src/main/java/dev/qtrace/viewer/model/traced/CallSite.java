package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.trace.records.Site;
import dev.qtrace.viewer.values.CallStack;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A place from which a thread calls a queue, and how often it was sampled there. */
public final class CallSite {
    private final Role role;
    private final String op;
    private final CallStack stack;
    private final @Nullable String element;
    private final long firstTime;
    private long lastTime;
    private long samples;
    private boolean reused;

    CallSite(Role role, Site site, CallStack stack) {
        this.role = role;
        this.op = site.op();
        this.stack = stack;
        this.element = site.element();
        this.firstTime = site.time();
    }

    // Stacks with one id are one object, and comparing their frames would be slow.
    @SuppressWarnings("ReferenceEquality")
    boolean matches(Role otherRole, Site site, CallStack otherStack) {
        return role == otherRole
                && stack == otherStack
                && op.equals(site.op())
                && Objects.equals(element, site.element());
    }

    void seenIn(Site site) {
        samples++;
        lastTime = site.time();
        reused |= site.reused();
    }

    public Role role() {
        return role;
    }

    public String op() {
        return op;
    }

    public CallStack stack() {
        return stack;
    }

    /** The class of the element, or of the task inside it. */
    public @Nullable String element() {
        return element;
    }

    /** The thread has offered an object that the queue had already taken from it. */
    public boolean isReused() {
        return reused;
    }

    public long firstTime() {
        return firstTime;
    }

    public long lastTime() {
        return lastTime;
    }

    public long samples() {
        return samples;
    }
}
