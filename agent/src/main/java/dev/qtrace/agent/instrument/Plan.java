package dev.qtrace.agent.instrument;

import org.jspecify.annotations.Nullable;

/** How one class is to be rewritten. */
final class Plan {
    final ClassShape shape;
    final Ancestry ancestry;

    /** Set for a queue class. */
    Families.@Nullable Row row;

    /** Set if its methods are operations. */
    @Nullable
    Vocabulary vocabulary;

    /** The field that holds the queue on which they operate; null if that is {@code this}. */
    @Nullable
    String queueField;

    /** No superclass is rewritten, so its constructors are the ones to report a new queue. */
    boolean reportsCreation;

    boolean rewritesCallSites = true;

    /** A yield or a spin is a way to wait here, not a step of the algorithm. */
    boolean waitsBySpinning;

    Plan(ClassShape shape, Ancestry ancestry) {
        this.shape = shape;
        this.ancestry = ancestry;
    }

    @Nullable
    OperationKind kindOf(MethodShape method) {
        return vocabulary != null && method.isEntryPoint() ? vocabulary.kindOf(method) : null;
    }
}
