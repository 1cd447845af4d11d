package dev.qtrace.agent.boot;

import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Turns the virtual calls of the probes' {@code NonVirtual} class into calls of exactly the method that they name. */
final class OverrideSkipper extends ClassVisitor {
    static final String CLASS_NAME = "dev/qtrace/agent/probe/jvm/NonVirtual";

    private OverrideSkipper(ClassWriter writer) {
        super(Opcodes.ASM9, writer);
    }

    static byte[] translate(byte[] classFile) {
        ClassWriter writer = new ClassWriter(0);
        new ClassReader(classFile).accept(new OverrideSkipper(writer), 0);
        return writer.toByteArray();
    }

    @Override
    public MethodVisitor visitMethod(
            int access, String name, String descriptor, @Nullable String signature, String @Nullable [] thrown) {
        return new MethodVisitor(Opcodes.ASM9, super.visitMethod(access, name, descriptor, signature, thrown)) {
            @Override
            public void visitMethodInsn(int opcode, String owner, String callee, String type, boolean onInterface) {
                int exact = opcode == Opcodes.INVOKEVIRTUAL ? Opcodes.INVOKESPECIAL : opcode;
                super.visitMethodInsn(exact, owner, callee, type, onInterface);
            }
        };
    }
}
