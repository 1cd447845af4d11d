import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * A step of the agent's build. It gives the probes the bytecode that their source only stands for: the handler of each
 * {@code Guarded} method, and calls that skip overrides.
 *
 * <p>The argument is the folder with the jar's private classes, whose probes are changed in place.
 */
final class ProbeCode {
    /** Its virtual calls become calls of exactly the method that they name. */
    private static final String NON_VIRTUAL = "dev/qtrace/agent/probe/jvm/NonVirtual";

    private static final String CONTROL = "dev/qtrace/agent/probe/control/";
    private static final String GUARDED = "L" + CONTROL + "Guarded;";

    private ProbeCode() {}

    public static void main(String[] arguments) throws IOException {
        try (Stream<Path> files = Files.walk(Path.of(arguments[0], "dev/qtrace/agent/probe"))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Files.write(file, complete(Files.readAllBytes(file)));
            }
        }
    }

    private static byte[] complete(byte[] classFile) {
        ClassNode type = new ClassNode();
        new ClassReader(classFile).accept(type, 0);
        for (MethodNode method : type.methods) {
            for (AbstractInsnNode instruction : method.instructions) {
                if (type.name.equals(NON_VIRTUAL) && instruction.getOpcode() == Opcodes.INVOKEVIRTUAL) {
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
