package dev.qtrace.agent.record;

import org.jspecify.annotations.Nullable;

/** The queues of one class that one line creates. */
final class CreationSite {
    final @Nullable Frames stack;
    final @Nullable VariableName variable;

    /** How many of them have had a row of their own. */
    int rows;

    /** The row that the others share. */
    @Nullable
    QueueRow folded;

    CreationSite(@Nullable Frames stack, @Nullable VariableName variable) {
        this.stack = stack;
        this.variable = variable;
    }

    @Nullable
    String variableName() {
        return variable != null && variable.done ? variable.name : null;
    }
}
