package dev.qtrace.agent.instrument.rewrite;

import dev.qtrace.agent.instrument.plan.Plan;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Writes calls of the probes. It names them as text, so that rewriting a class uses nothing. */
final class ProbeCalls {
    static final String PACKAGE = "dev/qtrace/agent/probe/";
    static final String USE_CLASS = PACKAGE + "state/QueueUse";

    static final String USE = "L" + USE_CLASS + ";";
    static final String OBJECT = "Ljava/lang/Object;";
    static final String THROWABLE = "Ljava/lang/Throwable;";

    private ProbeCalls() {}

    /** {@code probe} is as {@code Class.method}. */
    static void call(MethodVisitor code, String probe, String descriptor) {
        String[] parts = probe.split("\\.", 2);
        code.visitMethodInsn(Opcodes.INVOKESTATIC, PACKAGE.concat(parts[0]), parts[1], descriptor, false);
    }

    /** Loads the queue on which the class's methods operate. */
    static void loadQueue(MethodVisitor code, Plan plan) {
        code.visitVarInsn(Opcodes.ALOAD, 0);
        if (plan.queueField != null) {
            code.visitFieldInsn(
                    Opcodes.GETFIELD, plan.shape.name, plan.queueField, plan.shape.fields.get(plan.queueField));
        }
    }

    /** Leaves the exception on the stack for the recorder, without a call: it may be a stack overflow. */
    static void noteFault(MethodVisitor code) {
        code.visitFieldInsn(Opcodes.PUTSTATIC, PACKAGE + "QueueProbes", "fault", THROWABLE);
        code.visitFieldInsn(Opcodes.GETSTATIC, PACKAGE + "QueueProbes", "faults", "I");
        code.visitInsn(Opcodes.ICONST_1);
        code.visitInsn(Opcodes.IADD);
        code.visitFieldInsn(Opcodes.PUTSTATIC, PACKAGE + "QueueProbes", "faults", "I");
    }
}
