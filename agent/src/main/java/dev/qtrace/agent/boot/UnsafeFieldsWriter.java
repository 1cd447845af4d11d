package dev.qtrace.agent.boot;

import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;

/** Generates the subclass of the probes' {@code Fields}: five methods that forward to this JVM's {@code Unsafe}. */
final class UnsafeFieldsWriter {
    static final String NAME = "dev/qtrace/agent/probe/jvm/UnsafeFields";

    private static final String PARENT = "dev/qtrace/agent/probe/jvm/Fields";
    private static final String BY_NAME = "(Ljava/lang/Class;Ljava/lang/String;)J";

    private final ClassWriter writer = new ClassWriter(0);
    private final String unsafe;

    private UnsafeFieldsWriter(String unsafe) {
        this.unsafe = unsafe;
    }

    /** {@code findsByName} is for Java 9 and later, whose {@code Unsafe} needs no reflection, and so loads no class. */
    static byte[] write(String unsafe, boolean findsByName) {
        UnsafeFieldsWriter fields = new UnsafeFieldsWriter(unsafe);
        fields.writer.visit(Opcodes.V1_8, Opcodes.ACC_PUBLIC | Opcodes.ACC_FINAL, NAME, null, PARENT, null);
        fields.constructor();
        fields.offset(findsByName);
        fields.staticOffset();
        fields.getter("getInt", "getInt", Type.INT_TYPE);
        fields.getter("getLong", "getLong", Type.LONG_TYPE);
        fields.getter(
                "getObject",
                hasGetReference(unsafe) ? "getReference" : "getObject",
                Type.getObjectType("java/lang/Object"));
        return fields.writer.toByteArray();
    }

    private static boolean hasGetReference(String unsafe) {
        try {
            return Class.forName(unsafe.replace('/', '.')).getMethod("getReference", Object.class, long.class) != null;
        } catch (ReflectiveOperationException before12) {
            return false;
        }
    }

    private void constructor() {
        // sun.misc.Unsafe.getUnsafe() checks its caller, which is too slow to do for each read.
        writer.visitField(
                Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC | Opcodes.ACC_FINAL, "UNSAFE", descriptor(), null, null);
        MethodVisitor initializer = writer.visitMethod(Opcodes.ACC_STATIC, "<clinit>", "()V", null, null);
        initializer.visitMethodInsn(Opcodes.INVOKESTATIC, unsafe, "getUnsafe", "()" + descriptor(), false);
        initializer.visitFieldInsn(Opcodes.PUTSTATIC, NAME, "UNSAFE", descriptor());
        end(initializer, Opcodes.RETURN);

        MethodVisitor code = writer.visitMethod(Opcodes.ACC_PUBLIC, "<init>", "()V", null, null);
        code.visitVarInsn(Opcodes.ALOAD, 0);
        code.visitMethodInsn(Opcodes.INVOKESPECIAL, PARENT, "<init>", "()V", false);
        end(code, Opcodes.RETURN);
    }

    private void offset(boolean findsByName) {
        MethodVisitor code = begin("offset", BY_NAME);
        code.visitVarInsn(Opcodes.ALOAD, 2);
        if (!findsByName) {
            code.visitMethodInsn(
                    Opcodes.INVOKEVIRTUAL,
                    "java/lang/Class",
                    "getDeclaredField",
                    "(Ljava/lang/String;)Ljava/lang/reflect/Field;",
                    false);
        }
        code.visitMethodInsn(
                Opcodes.INVOKEVIRTUAL,
                unsafe,
                "objectFieldOffset",
                findsByName ? BY_NAME : "(Ljava/lang/reflect/Field;)J",
                false);
        end(code, Opcodes.LRETURN);
    }

    private void staticOffset() {
        String descriptor = "(Ljava/lang/reflect/Field;)J";
        MethodVisitor code = begin("staticOffset", descriptor);
        code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, unsafe, "staticFieldOffset", descriptor, false);
        end(code, Opcodes.LRETURN);
    }

    private void getter(String name, String unsafeName, Type type) {
        String descriptor = "(Ljava/lang/Object;J)" + type.getDescriptor();
        MethodVisitor code = begin(name, descriptor);
        code.visitVarInsn(Opcodes.LLOAD, 2);
        code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, unsafe, unsafeName, descriptor, false);
        end(code, type.getOpcode(Opcodes.IRETURN));
    }

    /** Leaves the {@code Unsafe} and the first argument on the stack. */
    private MethodVisitor begin(String name, String descriptor) {
        MethodVisitor code = writer.visitMethod(Opcodes.ACC_PUBLIC, name, descriptor, null, null);
        code.visitFieldInsn(Opcodes.GETSTATIC, NAME, "UNSAFE", descriptor());
        code.visitVarInsn(Opcodes.ALOAD, 1);
        return code;
    }

    private static void end(MethodVisitor code, int returnOpcode) {
        code.visitInsn(returnOpcode);
        code.visitMaxs(4, 4);
    }

    private String descriptor() {
        return "L" + unsafe + ";";
    }
}
