package dev.qtrace.agent.record.jvm;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** The field or local variable to which a line assigns the queue that it creates: the name that its author uses. */
public final class VariableName extends Lookup {
    private final StackTraceElement creator;
    private final StackTraceElement callee;
    private int calls;

    public @Nullable String name;

    /** {@code creator} is the application's frame, and {@code callee} the constructor or factory that it called. */
    public VariableName(StackTraceElement creator, StackTraceElement callee) {
        className = creator.getClassName();
        this.creator = creator;
        this.callee = callee;
    }

    @Override
    protected void run(@Nullable Class<?> type) throws IOException {
        if (type == null) {
            return;
        }
        ClassNode file = new ClassNode();
        try (InputStream bytes = type.getResourceAsStream("/" + className.replace('.', '/') + ".class")) {
            if (bytes != null) {
                new ClassReader(bytes).accept(file, ClassReader.SKIP_FRAMES);
            }
        }
        for (MethodNode method : file.methods) {
            if (method.name.equals(creator.getMethodName())) {
                search(method);
            }
        }
        if (calls != 1 || (name != null && name.indexOf('$') >= 0)) {
            name = null;
        }
    }

    private void search(MethodNode method) {
        int line = 0;
        for (AbstractInsnNode instruction : method.instructions) {
            line = instruction instanceof LineNumberNode ? ((LineNumberNode) instruction).line : line;
            if (line == creator.getLineNumber()
                    && instruction instanceof MethodInsnNode
                    && isCallee((MethodInsnNode) instruction)) {
                calls++;
                name = assignedBy(instruction.getNext(), method);
            }
        }
    }

    private boolean isCallee(MethodInsnNode call) {
        return call.name.equals(callee.getMethodName())
                && call.owner.replace('/', '.').equals(callee.getClassName());
    }

    /** Looks past labels, copies and casts. A local's scope starts just after its first store, or has started already. */
    private static @Nullable String assignedBy(AbstractInsnNode next, MethodNode method) {
        int opcode = next.getOpcode();
        if (opcode < 0 || opcode == Opcodes.DUP || opcode == Opcodes.DUP_X1 || opcode == Opcodes.CHECKCAST) {
            return assignedBy(next.getNext(), method);
        }
        int after = method.instructions.indexOf(next) + 1;
        for (LocalVariableNode local : method.localVariables) {
            if (opcode == Opcodes.ASTORE
                    && local.index == ((VarInsnNode) next).var
                    && method.instructions.indexOf(local.start) <= after
                    && after <= method.instructions.indexOf(local.end)) {
                return local.name;
            }
        }
        return opcode == Opcodes.PUTFIELD || opcode == Opcodes.PUTSTATIC ? ((FieldInsnNode) next).name : null;
    }
}
