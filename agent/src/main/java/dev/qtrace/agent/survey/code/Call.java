package dev.qtrace.agent.survey.code;

import org.jspecify.annotations.Nullable;

/** A call instruction, or a lambda or method reference that makes a call when it is run. */
final class Call {
    final MethodCode from;
    final int line;
    final String owner;
    final String name;
    final String descriptor;

    /** Null for a static method or a constructor. */
    final @Nullable Value receiver;

    /** For a lambda or method reference, only those that it captures. */
    final Value[] arguments;

    /** For a lambda or method reference, the descriptors of all that it captures; else null. */
    @Nullable
    String captures;

    Call(
            MethodCode from,
            int line,
            String owner,
            String name,
            String descriptor,
            @Nullable Value receiver,
            Value[] arguments) {
        this.from = from;
        this.line = line;
        this.owner = owner;
        this.name = name;
        this.descriptor = descriptor;
        this.receiver = receiver;
        this.arguments = arguments;
    }

    boolean constructs() {
        return name.equals("<init>");
    }

    boolean isDeferred() {
        return captures != null;
    }

    StackTraceElement frame() {
        return new StackTraceElement(from.owner.name, from.name, from.owner.sourceFile, line);
    }
}
