<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.feedpilot</groupId>
    <artifactId>feedpilot</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>feedpilot-sandbox</artifactId>
  <description>The simulated bioreactor, its OPC UA and Kafka faces, and studies.</description>

  <dependencies>
    <dependency>
      <groupId>org.feedpilot</groupId>
      <artifactId>feedpilot-engine</artifactId>
    </dependency>
    <dependency>
      <groupId>org.feedpilot</groupId>
      <artifactId>feedpilot-connectors</artifactId>
    </dependency>
    <dependency>
      <groupId>org.eclipse.milo</groupId>
      <artifactId>milo-sdk-server</artifactId>
    </dependency>
    <!-- The broker runs in a process of its own, so its jars stay off the agent's class path. -->
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka_2.13</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
