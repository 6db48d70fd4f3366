# From the project's root: docker build -f docker/Dockerfile -t feedpilot .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN mvn -B -q -Dquick -Dmaven.test.skip -pl cli -am package

# The Kafka broker's jars stay behind: the stack has a broker of its own.
FROM eclipse-temurin:17-jre
COPY --from=build /source/cli/target/feedpilot.jar /opt/feedpilot/
COPY --from=build /source/cli/target/lib /opt/feedpilot/lib
COPY bin/feedpilot bin/inner-loops.json docker/healthcheck /opt/feedpilot/bin/
COPY config /opt/feedpilot/config
RUN useradd --uid 10001 --no-create-home --home-dir /data feedpilot && install -d -o feedpilot /data
ENV PATH=/opt/feedpilot/bin:$PATH JAVA_OPTS=-Xmx512m
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s --start-period=60s CMD ["healthcheck", "8080"]
ENTRYPOINT ["feedpilot"]
CMD ["run", "--config", "agent.yaml"]
