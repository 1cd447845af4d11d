package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.VariableName;
import dev.qtrace.agent.record.tables.RecordedQueue;
import org.jspecify.annotations.Nullable;

/** The queues of one class that one line creates. */
final class CreationSite {
    final @Nullable Frames stack;
    final @Nullable VariableName variable;

    /** How many of them have had an id of their own. */
    int ownIds;

    /** The record that the others share. */
    @Nullable
    RecordedQueue folded;

    CreationSite(@Nullable Frames stack, @Nullable VariableName variable) {
        this.stack = stack;
        this.variable = variable;
    }

    @Nullable
    String variableName() {
        return variable != null && variable.done ? variable.name : null;
    }
}
