package dev.qtrace.agent.instrument.rewrite;

import dev.qtrace.agent.instrument.plan.MethodShape;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Puts a probe before each call of notify in a class that is no queue. The call itself stays. */
final class NotifyRewriter extends MethodVisitor {
    private final int site;

    NotifyRewriter(MethodVisitor next, String className, String method) {
        super(Opcodes.ASM9, next);
        site = 31 * className.hashCode() + method.hashCode();
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean onInterface) {
        if (MethodShape.isNotify(opcode, name, descriptor)) {
            super.visitInsn(Opcodes.DUP);
            mv.visitLdcInsn(site);
            ProbeCalls.call(mv, "BlockerProbes.notifying", "(" + ProbeCalls.OBJECT + "I)V");
        }
        super.visitMethodInsn(opcode, owner, name, descriptor, onInterface);
    }
}
