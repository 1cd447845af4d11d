package dev.qtrace.agent.boot;

import java.nio.charset.StandardCharsets;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/** Gives the probes the bytecode that their source only stands for: the handler of each {@code Guarded} method, and calls that skip overrides. */
final class ProbeCode {
    /** Its virtual calls become calls of exactly the method that they name. */
    static final String NON_VIRTUAL = "dev/qtrace/agent/probe/jvm/NonVirtual";

    private static final String CONTROL = "dev/qtrace/agent/probe/control/";
    private static final String GUARDED = "L" + CONTROL + "Guarded;";

    private ProbeCode() {}

    static byte[] complete(String name, byte[] classFile) {
        if (!name.equals(NON_VIRTUAL) && !new String(classFile, StandardCharsets.ISO_8859_1).contains(GUARDED)) {
            return classFile;
        }
        ClassNode type = new ClassNode();
        new ClassReader(classFile).accept(type, 0);
        for (MethodNode method : type.methods) {
            for (AbstractInsnNode instruction : method.instructions) {
                if (name.equals(NON_VIRTUAL) && instruction.getOpcode() == Opcodes.INVOKEVIRTUAL) {
                    ((MethodInsnNode) instruction).setOpcode(Opcodes.INVOKESPECIAL);
                }
            }
            if (method.invisibleAnnotations != null
                    && method.invisibleAnnotations.get(0).desc.equals(GUARDED)) {
                guard(method);
            }
        }
        ClassWriter writer = new ClassWriter(0);
        type.accept(writer);
        return writer.toByteArray();
    }

    private static void guard(MethodNode method) {
        TryCatchBlockNode all = new TryCatchBlockNode(new LabelNode(), new LabelNode(), new LabelNode(), null);
        method.tryCatchBlocks.add(all);
        method.instructions.insert(all.start);
        method.instructions.add(all.end);
        method.instructions.add(all.handler);
        method.visitFrame(Opcodes.F_FULL, 0, new Object[0], 1, new Object[] {"java/lang/Throwable"});
        method.visitFieldInsn(Opcodes.PUTSTATIC, CONTROL + "Faults", "fault", "Ljava/lang/Throwable;");
        method.visitInsn(Opcodes.ACONST_NULL);
        method.visitInsn(method.desc.endsWith(")V") ? Opcodes.RETURN : Opcodes.ARETURN);
    }
}
