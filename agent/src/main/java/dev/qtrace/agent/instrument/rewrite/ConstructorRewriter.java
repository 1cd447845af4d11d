package dev.qtrace.agent.instrument.rewrite;

import dev.qtrace.agent.instrument.plan.MethodShape;
import dev.qtrace.agent.instrument.plan.Plan;
import dev.qtrace.agent.instrument.plan.Vocabulary;
import org.objectweb.asm.Opcodes;

/** Reports a new queue, and the elements that its constructor copies in. */
final class ConstructorRewriter extends GuardedReturns {
    private final boolean reportsCreation;
    private final boolean fills;

    ConstructorRewriter(AddedLocals locals, MethodShape method, Plan plan) {
        super(locals, method);
        reportsCreation = reportsCreation(method, plan);
        fills = fills(method, plan);
    }

    static boolean applies(MethodShape method, Plan plan) {
        return plan.row != null && (reportsCreation(method, plan) || fills(method, plan));
    }

    private static boolean reportsCreation(MethodShape method, Plan plan) {
        return plan.reportsCreation && !method.delegates;
    }

    private static boolean fills(MethodShape method, Plan plan) {
        return plan.vocabulary == Vocabulary.QUEUE
                && method.descriptor.contains("Ljava/util/Collection;")
                && !method.passesCollectionOn;
    }

    @Override
    public void visitCode() {
        super.visitCode();
        if (fills) {
            locals.visitInsn(Opcodes.ICONST_0);
            locals.define(locals.counter, Opcodes.INTEGER);
        }
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean onInterface) {
        super.visitMethodInsn(opcode, owner, name, descriptor, onInterface);
        if (fills && isIteratorNext(owner, name)) {
            locals.visitIincInsn(locals.counter, 1);
        }
    }

    @Override
    void probeReturn() {
        if (reportsCreation) {
            locals.visitVarInsn(Opcodes.ALOAD, 0);
            ProbeCalls.call(locals, "QueueProbes.created", "(" + ProbeCalls.OBJECT + ")V");
        }
        if (fills) {
            locals.visitVarInsn(Opcodes.ALOAD, 0);
            locals.visitVarInsn(Opcodes.ILOAD, locals.counter);
            ProbeCalls.call(locals, "QueueProbes.filled", "(" + ProbeCalls.OBJECT + "I)V");
        }
    }
}
