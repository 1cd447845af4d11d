package dev.qtrace.agent.instrument.rewrite;

import dev.qtrace.agent.instrument.plan.ClassShape;
import dev.qtrace.agent.instrument.plan.Hooks;
import dev.qtrace.agent.instrument.plan.MethodShape;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Writes the call of one of the {@link Hooks}. */
final class HookRewriter extends MethodVisitor {
    private final ClassShape shape;
    private final MethodShape method;
    private final Hooks.Hook hook;

    HookRewriter(MethodVisitor next, ClassShape shape, MethodShape method, Hooks.Hook hook) {
        super(Opcodes.ASM9, next);
        this.shape = shape;
        this.method = method;
        this.hook = hook;
    }

    @Override
    public void visitCode() {
        super.visitCode();
        if (hook.before == Hooks.ON_ENTRY) {
            callProbe(hook.probe);
        }
    }

    @Override
    public void visitInsn(int opcode) {
        if (opcode == hook.before) {
            callProbe(hook.probe);
        } else if (hook.exitProbe != null && opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN) {
            callProbe(hook.exitProbe);
        }
        super.visitInsn(opcode);
    }

    private void callProbe(String probe) {
        StringBuilder descriptor = new StringBuilder("(");
        for (String argument : hook.arguments) {
            boolean parameter = argument.startsWith("#");
            int first = parameter && !method.isStatic() ? 1 : 0;
            super.visitVarInsn(Opcodes.ALOAD, argument.equals(Hooks.SECOND_PARAMETER) ? first + 1 : first);
            if (!parameter && !argument.equals(Hooks.THIS)) {
                super.visitFieldInsn(Opcodes.GETFIELD, shape.name, argument, shape.fields.get(argument));
            }
            descriptor.append("I".equals(shape.fields.get(argument)) ? "I" : ProbeCalls.OBJECT);
        }
        ProbeCalls.call(mv, probe, descriptor + ")V");
    }
}
