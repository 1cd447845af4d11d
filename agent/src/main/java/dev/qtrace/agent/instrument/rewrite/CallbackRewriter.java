package dev.qtrace.agent.instrument.rewrite;

import dev.qtrace.agent.instrument.plan.MethodShape;
import dev.qtrace.agent.instrument.plan.Plan;
import dev.qtrace.agent.probe.CallbackProbes;
import dev.qtrace.agent.probe.catalog.Operations;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Puts a probe at each callback of JCTools' endless {@code drain} and {@code fill}, and of a Disruptor's poller. */
final class CallbackRewriter extends MethodVisitor {
    private final Plan plan;
    private final int operation;

    CallbackRewriter(MethodVisitor next, MethodShape method, Plan plan) {
        super(Opcodes.ASM9, next);
        this.plan = plan;
        operation =
                Operations.register(method.name, method.name.equals("fill") ? Operations.INSERTS : Operations.REMOVES);
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean onInterface) {
        if (owner.endsWith("$Consumer") && name.equals("accept")) {
            probe(CallbackProbes.TAKEN);
        } else if (owner.endsWith("$Handler") && name.equals("onEvent")) {
            probe(CallbackProbes.READING);
        } else if (owner.endsWith("$WaitStrategy") && name.equals("idle")) {
            probe(CallbackProbes.IDLING);
        }
        super.visitMethodInsn(opcode, owner, name, descriptor, onInterface);
        if (owner.endsWith("$Supplier") && name.equals("get")) {
            probe(CallbackProbes.SUPPLIED);
        }
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
        if (owner.endsWith("$PollState") && name.equals("IDLE")) {
            probe(CallbackProbes.IDLING);
        }
        super.visitFieldInsn(opcode, owner, name, descriptor);
    }

    /** The element, if there is one, is on top of the stack, and stays there. */
    private void probe(int moment) {
        boolean hasElement = moment == CallbackProbes.TAKEN || moment == CallbackProbes.SUPPLIED;
        super.visitInsn(hasElement ? Opcodes.DUP : Opcodes.ACONST_NULL);
        ProbeCalls.loadQueue(mv, plan);
        mv.visitLdcInsn(operation);
        mv.visitLdcInsn(moment);
        ProbeCalls.call(mv, "CallbackProbes.at", "(" + ProbeCalls.OBJECT + ProbeCalls.OBJECT + "II)V");
    }
}
