package dev.qtrace.agent.instrument.plan;

import org.jspecify.annotations.Nullable;

/** How one class is to be rewritten. */
public final class Plan {
    public final ClassShape shape;
    public final Ancestry ancestry;

    /** Set for a queue class. */
    public Families.@Nullable Row row;

    /** Set if its methods are operations. */
    public @Nullable Vocabulary vocabulary;

    /** The field that holds the queue on which they operate; null if that is {@code this}. */
    public @Nullable String queueField;

    /** No superclass is rewritten, so its constructors are the ones to report a new queue. */
    public boolean reportsCreation;

    public boolean rewritesCallSites = true;

    /** The field in which a resource pool that is no queue keeps what it has leased. */
    public @Nullable String leasedField;

    /** It is nested in such a pool, so its {@code get} may be a future's that hands a lease to a waiter. */
    public boolean handsLeasesOn;

    /** It only notifies monitors or leases resources, so nothing is said if it cannot be rewritten. */
    public boolean optional;

    /** Its loader delegates the packages below the probes' too, so its code may touch their state. */
    public boolean seesState = true;

    /** A yield or a spin is a way to wait here, not a step of the algorithm. */
    public boolean waitsBySpinning;

    Plan(ClassShape shape, Ancestry ancestry) {
        this.shape = shape;
        this.ancestry = ancestry;
    }

    /** Whether the method has a probe at each of its callbacks, and none around it. */
    public boolean callsBack(MethodShape method) {
        return vocabulary != null && method.isEntryPoint() && !method.overwritesThis && vocabulary.callsBack(method);
    }

    public @Nullable OperationKind kindOf(MethodShape method) {
        return vocabulary != null && method.isEntryPoint() ? vocabulary.kindOf(method) : null;
    }
}
