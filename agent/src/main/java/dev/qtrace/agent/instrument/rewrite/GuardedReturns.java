package dev.qtrace.agent.instrument.rewrite;

import dev.qtrace.agent.instrument.plan.MethodShape;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Puts a probe before each of a method's returns. Whatever the probe throws, the method returns as it would have. */
abstract class GuardedReturns extends MethodVisitor {
    final AddedLocals locals;
    final MethodShape method;
    final Type resultType;

    private final Label[] bounds;
    private final Label guard = new Label();
    private int nextBound;

    GuardedReturns(AddedLocals locals, MethodShape method) {
        super(Opcodes.ASM9, locals);
        this.locals = locals;
        this.method = method;
        resultType = Type.getReturnType(method.descriptor);
        bounds = new Label[2 * method.returnCount];
    }

    /** Writes the probe's call. The result, if there is one, is in its local variable. */
    abstract void probeReturn();

    /** Writes what repairs the state after a probe has thrown. */
    void repair() {}

    @Override
    public void visitCode() {
        super.visitCode();
        // These go first in the exception table, so that they win over the method's own handlers.
        for (int index = 0; index < bounds.length; index += 2) {
            bounds[index] = new Label();
            bounds[index + 1] = new Label();
            locals.visitTryCatchBlock(bounds[index], bounds[index + 1], guard, null);
        }
    }

    @Override
    public void visitInsn(int opcode) {
        if (opcode < Opcodes.IRETURN || opcode > Opcodes.RETURN) {
            super.visitInsn(opcode);
            return;
        }
        if (opcode != Opcodes.RETURN) {
            locals.visitVarInsn(resultType.getOpcode(Opcodes.ISTORE), locals.result);
        }
        locals.visitLabel(bounds[nextBound++]);
        probeReturn();
        locals.visitLabel(bounds[nextBound++]);
        returnResult();
    }

    @Override
    public void visitMaxs(int maxStack, int maxLocals) {
        if (bounds.length > 0) {
            locals.handler(guard, resultFrameType());
            ProbeCalls.noteFault(locals);
            repair();
            returnResult();
        }
        super.visitMaxs(maxStack, maxLocals);
    }

    final void loadResult() {
        locals.visitVarInsn(resultType.getOpcode(Opcodes.ILOAD), locals.result);
    }

    private void returnResult() {
        if (resultType.getSort() != Type.VOID) {
            loadResult();
        }
        locals.visitInsn(resultType.getOpcode(Opcodes.IRETURN));
    }

    /** A frame has an int for each smaller type. */
    private @Nullable Object resultFrameType() {
        int sort = resultType.getSort();
        Object[] bySort = {Opcodes.INTEGER, Opcodes.FLOAT, Opcodes.LONG, Opcodes.DOUBLE};
        return sort == Type.VOID
                ? null
                : sort >= Type.ARRAY ? resultType.getInternalName() : bySort[Math.max(sort - Type.INT, 0)];
    }

    static boolean isIteratorNext(String owner, String name) {
        return owner.equals("java/util/Iterator") && name.equals("next");
    }
}
