package dev.qtrace.agent.record.jvm;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.Handle;
import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import org.jspecify.annotations.Nullable;

/** The field or local variable to which a line assigns the queue that it creates: the name that its author uses. */
public final class VariableName extends Lookup {
    private final StackTraceElement creator;
    private final StackTraceElement callee;
    private int calls;

    @Nullable
    public String name;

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
        try (InputStream bytes = type.getResourceAsStream("/" + className.replace('.', '/') + ".class")) {
            if (bytes != null) {
                new ClassReader(bytes).accept(new Methods(), ClassReader.SKIP_FRAMES);
            }
        }
        if (calls != 1 || (name != null && name.indexOf('$') >= 0)) {
            name = null;
        }
    }

    private final class Methods extends ClassVisitor {
        Methods() {
            super(Opcodes.ASM9);
        }

        @Override
        public @Nullable MethodVisitor visitMethod(
                int access, String method, String descriptor, @Nullable String signature, String @Nullable [] thrown) {
            return method.equals(creator.getMethodName()) ? new Assignment() : null;
        }
    }

    /** Finds the call on the line, and looks at the instruction after it. */
    private final class Assignment extends MethodVisitor {
        private int line;
        private boolean afterCall;
        private int local = -1;

        /** The first label after the store. A variable's scope starts there, or has started already. */
        private @Nullable Label afterStore;

        private final List<Label> labels = new ArrayList<>();

        Assignment() {
            super(Opcodes.ASM9);
        }

        @Override
        public void visitLabel(Label label) {
            labels.add(label);
            if (local >= 0 && afterStore == null) {
                afterStore = label;
            }
        }

        @Override
        public void visitLineNumber(int number, Label start) {
            line = number;
        }

        @Override
        public void visitMethodInsn(int opcode, String owner, String method, String descriptor, boolean onInterface) {
            afterCall = line == creator.getLineNumber()
                    && method.equals(callee.getMethodName())
                    && owner.replace('/', '.').equals(callee.getClassName());
            calls += afterCall ? 1 : 0;
        }

        @Override
        public void visitFieldInsn(int opcode, String owner, String field, String descriptor) {
            if (afterCall && (opcode == Opcodes.PUTFIELD || opcode == Opcodes.PUTSTATIC)) {
                name = field;
            }
            afterCall = false;
        }

        @Override
        public void visitVarInsn(int opcode, int index) {
            if (afterCall && opcode == Opcodes.ASTORE) {
                local = index;
            }
            afterCall = false;
        }

        @Override
        public void visitInsn(int opcode) {
            afterCall &= opcode == Opcodes.DUP || opcode == Opcodes.DUP_X1;
        }

        @Override
        public void visitTypeInsn(int opcode, String type) {
            afterCall &= opcode == Opcodes.CHECKCAST;
        }

        @Override
        public void visitInvokeDynamicInsn(String method, String descriptor, Handle bootstrap, Object... arguments) {
            afterCall = false;
        }

        @Override
        public void visitLdcInsn(Object value) {
            afterCall = false;
        }

        @Override
        public void visitIntInsn(int opcode, int operand) {
            afterCall = false;
        }

        @Override
        public void visitLocalVariable(
                String variable, String descriptor, @Nullable String signature, Label start, Label end, int index) {
            int position = labels.indexOf(afterStore);
            if (index == local && labels.indexOf(start) <= position && position <= labels.indexOf(end)) {
                name = variable;
            }
        }
    }
}
