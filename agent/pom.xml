<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.qtrace</groupId>
    <artifactId>qtrace-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>qtrace-agent</artifactId>

  <properties>
    <maven.compiler.release>8</maven.compiler.release>
    <!-- A probe's catch block may make no call, so a static field is how it reports what it caught. -->
    <errorprone.module>-Xep:StaticAssignmentOfThrowable:OFF</errorprone.module>
  </properties>

  <!-- The libraries are inside the jar, in its private loader, so they are optional to whoever depends on it. -->
  <dependencies>
    <dependency>
      <groupId>org.ow2.asm</groupId>
      <artifactId>asm-analysis</artifactId>
      <!-- Managing this version in the parent would mix two versions of ASM in Lincheck. -->
      <version>9.11.1</version>
      <optional>true</optional>
    </dependency>
    <!-- Only for the text of ASM's licence, which ASM's own jars lack. -->
    <dependency>
      <groupId>net.bytebuddy</groupId>
      <artifactId>byte-buddy</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>qtrace-agent</finalName>
    <plugins>
      <!-- The unit tests run the probes without the agent, which would open this package to them. -->
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <argLine>${argLine} --add-exports=java.base/jdk.internal.misc=ALL-UNNAMED</argLine>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <dependencies>
          <!-- For the steps in src/build. -->
          <dependency>
            <groupId>org.ow2.asm</groupId>
            <artifactId>asm-commons</artifactId>
            <version>9.11.1</version>
          </dependency>
        </dependencies>
        <executions>
          <execution>
            <id>lay-out-jar</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <property name="jar" value="${project.build.directory}/jar"/>
                <property name="classes" value="${project.build.outputDirectory}"/>
                <property name="byte-buddy" value="${net.bytebuddy:byte-buddy:jar}"/>
                <property name="jackson" value="${com.fasterxml.jackson.core:jackson-core:jar}"/>
                <patternset id="visible" includes="**/boot/Agent.class,**/boot/PrivateLoader.class"/>
                <delete dir="${jar}"/>
                <copy todir="${jar}">
                  <fileset dir="${classes}">
                    <patternset refid="visible"/>
                  </fileset>
                </copy>
                <copy todir="${jar}/qtrace-private">
                  <fileset dir="${classes}" excludes="**/boot/Agent.class,**/boot/PrivateLoader.class,**/package-info.class"/>
                  <globmapper from="*.class" to="*.classdata"/>
                </copy>
                <java sourcefile="${project.basedir}/src/build/java/Prelink.java" classpathref="maven.plugin.classpath"
                      fork="true" failonerror="true">
                  <jvmarg value="-XX:TieredStopAtLevel=1"/>
                  <arg file="${jar}/qtrace-private"/>
                </java>
                <java sourcefile="${project.basedir}/src/build/java/ProbeCode.java" classpathref="maven.plugin.classpath"
                      fork="true" failonerror="true">
                  <jvmarg value="-XX:TieredStopAtLevel=1"/>
                  <arg file="${jar}/qtrace-private"/>
                </java>
                <!-- Copying from a zipfileset would open the jar again for each entry. -->
                <unzip dest="${jar}/qtrace-private">
                  <file file="${org.ow2.asm:asm:jar}"/>
                  <file file="${org.ow2.asm:asm-tree:jar}"/>
                  <file file="${org.ow2.asm:asm-analysis:jar}"/>
                  <file file="${jackson}"/>
                  <patternset includes="org/**/*.class,com/**/*.class"/>
                  <globmapper from="*.class" to="*.classdata"/>
                </unzip>
                <copy todir="${jar}/META-INF/licenses/asm" flatten="true" includeEmptyDirs="false">
                  <zipfileset src="${byte-buddy}" includes="META-INF/licenses/ASM"/>
                </copy>
                <copy todir="${jar}/META-INF/licenses/jackson-core" flatten="true" includeEmptyDirs="false">
                  <zipfileset src="${jackson}" includes="META-INF/*LICENSE,META-INF/NOTICE"/>
                </copy>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <classesDirectory>${project.build.directory}/jar</classesDirectory>
          <archive>
            <addMavenDescriptor>false</addMavenDescriptor>
            <!-- Inflating its classes would be a tenth of the agent's start-up. -->
            <compress>false</compress>
            <manifestEntries>
              <Premain-Class>dev.qtrace.agent.boot.Agent</Premain-Class>
              <Agent-Class>dev.qtrace.agent.boot.Agent</Agent-Class>
              <Can-Retransform-Classes>true</Can-Retransform-Classes>
              <Implementation-Version>${project.version}</Implementation-Version>
            </manifestEntries>
          </archive>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
