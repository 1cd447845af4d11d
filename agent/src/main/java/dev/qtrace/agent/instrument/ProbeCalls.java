package dev.qtrace.agent.instrument;

import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;

/** Writes calls of the probes. It names them as text, so that rewriting a class links nothing. */
final class ProbeCalls {
    static final String PACKAGE = "dev/qtrace/agent/probe/";
    static final String LINK_CLASS = PACKAGE + "Link";

    static final String LINK = "L" + LINK_CLASS + ";";
    static final String OBJECT = "Ljava/lang/Object;";
    static final String THROWABLE = "Ljava/lang/Throwable;";

    private ProbeCalls() {}

    static void call(MethodVisitor code, String probes, String method, String descriptor) {
        code.visitMethodInsn(Opcodes.INVOKESTATIC, PACKAGE.concat(probes), method, descriptor, false);
    }

    static void push(MethodVisitor code, int value) {
        if (value >= -1 && value <= 5) {
            code.visitInsn(Opcodes.ICONST_0 + value);
        } else if (value == (short) value) {
            code.visitIntInsn(value == (byte) value ? Opcodes.BIPUSH : Opcodes.SIPUSH, value);
        } else {
            code.visitLdcInsn(value);
        }
    }

    /** Leaves the exception on the stack for the recorder, without a call: it may be a stack overflow. */
    static void noteFault(MethodVisitor code) {
        code.visitFieldInsn(Opcodes.PUTSTATIC, PACKAGE + "Tracing", "fault", THROWABLE);
        code.visitFieldInsn(Opcodes.GETSTATIC, PACKAGE + "Tracing", "faults", "I");
        code.visitInsn(Opcodes.ICONST_1);
        code.visitInsn(Opcodes.IADD);
        code.visitFieldInsn(Opcodes.PUTSTATIC, PACKAGE + "Tracing", "faults", "I");
    }
}
