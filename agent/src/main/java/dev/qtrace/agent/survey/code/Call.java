package dev.qtrace.agent.survey.code;

import dev.qtrace.agent.probe.control.Items;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.MethodInsnNode;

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

    /** For a lambda or method reference, all that it captures, its receiver included. */
    Value[] captured = Value.NONE;

    /** The last line of the outermost loop around it; 0 if there is none. */
    int loopEnd;

    /** Of {@code target} only the names count. */
    Call(MethodCode from, int line, MethodInsnNode target, @Nullable Value receiver, Value[] arguments) {
        this.from = from;
        this.line = line;
        owner = ClassCode.binaryName(target.owner);
        name = target.name;
        descriptor = target.desc;
        this.receiver = receiver;
        this.arguments = arguments;
    }

    boolean constructs() {
        return name.equals("<init>");
    }

    /** It returns the read or write side of its receiver. */
    boolean viewsALock() {
        return receiver != null
                && owner.startsWith("java.util.concurrent.locks.")
                && name.matches("(read|write|as[A-Za-z]+)Lock");
    }

    /** The compiler copies a finally block, once for the way out and once for exceptions. */
    boolean isInFinally() {
        // That includes the close of a try with resources, though there the copies are on different lines.
        return Items.any(
                from.calls,
                other -> (other != this && other.line == line && other.name.equals(name) && other.owner.equals(owner))
                        || (name.equals("close") && other.name.equals("addSuppressed")));
    }

    boolean isGivenResultOf(Call earlier) {
        return Items.any(arguments, argument -> argument.call == earlier);
    }

    boolean sharesReceiver(Call other) {
        return (receiver == null || other.receiver == null)
                ? receiver == other.receiver
                : receiver.merge(other.receiver) != Value.UNKNOWN;
    }

    boolean isDeferred() {
        return captures != null;
    }

    StackTraceElement frame() {
        return new StackTraceElement(from.owner.name, from.name, from.owner.sourceFile, line);
    }
}
