package dev.qtrace.agent.instrument.rewrite;

import dev.qtrace.agent.instrument.plan.MethodShape;
import dev.qtrace.agent.instrument.plan.Plan;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Puts probes where a resource pool adds to and removes from its collection of leases. The calls themselves stay. */
final class LeaseRewriter extends MethodVisitor {

    private static final String TWO_OBJECTS = "(" + ProbeCalls.OBJECT + ProbeCalls.OBJECT;

    private final Plan plan;
    private final MethodShape method;

    /** The collection of leases was loaded since the last call. */
    private boolean onLeases;

    LeaseRewriter(MethodVisitor next, Plan plan, MethodShape method) {
        super(Opcodes.ASM9, next);
        this.plan = plan;
        this.method = method;
    }

    @Override
    public void visitCode() {
        super.visitCode();
        if (plan.leasedField != null && method.takesLock() && !method.isStatic()) {
            super.visitVarInsn(Opcodes.ALOAD, 0);
            super.visitFieldInsn(
                    Opcodes.GETFIELD, plan.shape.name, plan.leasedField, plan.shape.fields.get(plan.leasedField));
            ProbeCalls.call(mv, "LeaseProbes.entering", "(" + ProbeCalls.OBJECT + ")V");
        }
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
        onLeases = opcode == Opcodes.GETFIELD && owner.equals(plan.shape.name) && name.equals(plan.leasedField);
        super.visitFieldInsn(opcode, owner, name, descriptor);
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean onInterface) {
        boolean onCollection = onLeases && opcode != Opcodes.INVOKESTATIC && owner.startsWith("java/util/");
        if (onCollection && MethodShape.isAdd(name, descriptor)) {
            super.visitInsn(Opcodes.DUP2);
            super.visitLdcInsn(plan.shape.name.replace('/', '.'));
            super.visitLdcInsn(method.name);
            ProbeCalls.call(mv, "LeaseProbes.leasing", TWO_OBJECTS + "Ljava/lang/String;Ljava/lang/String;)V");
        } else if (onCollection && MethodShape.isRemove(name, descriptor)) {
            super.visitInsn(Opcodes.DUP2);
            ProbeCalls.call(mv, "LeaseProbes.returning", TWO_OBJECTS + ")V");
        }
        onLeases = false;
        super.visitMethodInsn(opcode, owner, name, descriptor, onInterface);
    }

    @Override
    public void visitInsn(int opcode) {
        if (opcode == Opcodes.ARETURN && plan.handsLeasesOn && method.name.equals("get")) {
            super.visitInsn(Opcodes.DUP);
            ProbeCalls.call(mv, "LeaseProbes.receiving", "(" + ProbeCalls.OBJECT + ")V");
        }
        super.visitInsn(opcode);
    }
}
