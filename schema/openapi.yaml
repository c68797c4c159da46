openapi: 3.1.0
info:
  title: vrx local API
  version: "1"
  description: >-
    docs/api.md has the roles and the rules. Later releases may add members and values, so a client
    must ignore those it does not know.
servers: [{url: "http://127.0.0.1:8080"}]
security: [{token: []}]

paths:
  /v1/cards/decode:
    post:
      operationId: decodeCard
      summary: Convert and verify a card
      parameters:
        - $ref: "#/components/parameters/rules"
        - $ref: "#/components/parameters/lang"
        - $ref: "#/components/parameters/encoding"
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [card], properties: {card: {$ref: "#/components/schemas/Card"}}}
          application/xml: {}
          application/octet-stream: {}
      responses:
        "200": {$ref: "#/components/responses/Certificate"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/cards/encode:
    post:
      operationId: encodeCard
      summary: Make card files from certificate XML or from fields
      parameters:
        - $ref: "#/components/parameters/transliterate"
        - $ref: "#/components/parameters/encoding"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [fields]
              properties:
                part: {enum: [1, 2]}
                fields: {$ref: "#/components/schemas/Fields"}
                updates: {type: array, items: {$ref: "#/components/schemas/Update"}}
          application/xml: {}
      responses:
        "200": {$ref: "#/components/responses/Card"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/vehicles/{id}:
    parameters: [{$ref: "#/components/parameters/id"}]
    put:
      operationId: putVehicle
      summary: Add or replace a vehicle, from fields or from its card
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                fields: {$ref: "#/components/schemas/Fields"}
                card: {$ref: "#/components/schemas/Card"}
                signals: {type: array, items: {$ref: "#/components/schemas/Signal"}}
                part2_issued: {type: [boolean, "null"]}
      responses:
        "200": {$ref: "#/components/responses/Vehicle"}
        "201": {$ref: "#/components/responses/Vehicle"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      operationId: getVehicle
      summary: Read a vehicle
      responses:
        "200": {$ref: "#/components/responses/Vehicle"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/vehicles/{id}/updates:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      operationId: updateVehicle
      summary: Append an update of C.5 to C.8, J.1, V.10 or X
      parameters: [{$ref: "#/components/parameters/key"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [fields]
              properties: {fields: {$ref: "#/components/schemas/Fields"}, date: {$ref: "#/components/schemas/Date"}}
      responses:
        "200": {$ref: "#/components/responses/Vehicle"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/vehicles/{id}/clear-export:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      operationId: clearExport
      summary: Clear the mark that a withdrawal notice has set
      parameters: [{$ref: "#/components/parameters/key"}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [reason], properties: {reason: {type: string}}}
      responses:
        "200": {$ref: "#/components/responses/Vehicle"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/vehicles/{id}/national-data:
    parameters: [{$ref: "#/components/parameters/id"}]
    put:
      operationId: putNationalData
      summary: Store Letter C data, or with an empty body remove them
      parameters: [{$ref: "#/components/parameters/encoding"}]
      requestBody: {content: {application/xml: {}}}
      responses:
        "200": {$ref: "#/components/responses/Vehicle"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      operationId: getNationalData
      summary: Read Letter C data
      responses:
        "200": {$ref: "#/components/responses/Xml"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/vehicles/{id}/card:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getVehicleCard
      summary: Get a vehicle as card files
      parameters: [{$ref: "#/components/parameters/transliterate"}]
      responses:
        "200": {$ref: "#/components/responses/Card"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/inquiries:
    post:
      operationId: inquire
      summary: Ask for a vehicle's status by one of VIN, plate and document number
      parameters: [{$ref: "#/components/parameters/key"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [purpose]
              properties:
                to: {type: string, description: "Without it, a VIN is asked of all peers."}
                vin: {type: string}
                plate: {type: string}
                document: {type: string}
                purpose: {type: string}
      responses:
        "200":
          description: An answer for each state asked
          content:
            application/json:
              schema:
                type: object
                required: [answers]
                properties: {answers: {type: array, items: {$ref: "#/components/schemas/Answer"}}}
        default: {$ref: "#/components/responses/Problem"}

  /v1/cases:
    post:
      operationId: openCase
      summary: Open a case, with Part I as `card`, or as `from` and `fields`
      description: >-
        With `record`, we are the former state and `from` has written to us. The body then takes the members of the
        action `record-notice` or `record-confirmation-request`, and an open case about that certificate is continued.
      parameters: [{$ref: "#/components/parameters/key"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                card: {$ref: "#/components/schemas/Card"}
                from: {$ref: "#/components/schemas/State"}
                fields: {$ref: "#/components/schemas/Fields"}
                part2: {$ref: "#/components/schemas/Part2"}
                part2_card: {$ref: "#/components/schemas/Card"}
                part2_fields: {$ref: "#/components/schemas/Fields"}
                applicant: {type: object, properties: {name: {type: string}}}
                channel: {$ref: "#/components/schemas/Channel"}
                record: {enum: [notice, confirmation-request]}
                reference: {type: string}
                date: {$ref: "#/components/schemas/Date"}
                new_plate: {type: string}
                reason: {type: string}
      responses:
        "201": {$ref: "#/components/responses/Case"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      operationId: listCases
      summary: List cases
      parameters:
        - {name: role, in: query, schema: {$ref: "#/components/schemas/Side"}}
        - {name: channel, in: query, schema: {$ref: "#/components/schemas/Channel"}}
        - {name: state, in: query, schema: {$ref: "#/components/schemas/CaseState"}}
        - {name: confirmation, in: query, schema: {$ref: "#/components/schemas/Confirmation"}}
        - {name: attention, in: query, schema: {type: boolean}}
        - {name: due_by, in: query, schema: {type: string, format: date}}
        - $ref: "#/components/parameters/peer"
        - $ref: "#/components/parameters/vin"
        - $ref: "#/components/parameters/plate"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/order"
      responses:
        "200":
          description: A page of cases, without the applicant and the reasons
          content:
            application/json:
              schema:
                type: object
                required: [items, next]
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Case"}}
                  next: {$ref: "#/components/schemas/Text"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/cases/{id}:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getCase
      summary: Read a case
      responses:
        "200": {$ref: "#/components/responses/Case"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/cases/{id}/parts/{part}:
    parameters:
      - $ref: "#/components/parameters/id"
      - {name: part, in: path, required: true, schema: {enum: [1, 2]}}
    get:
      operationId: getCasePart
      summary: Read a part of a case's certificate
      parameters: [{$ref: "#/components/parameters/rules"}, {$ref: "#/components/parameters/lang"}]
      responses:
        "200": {$ref: "#/components/responses/Certificate"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/cases/{id}/{action}:
    parameters:
      - $ref: "#/components/parameters/id"
      - {name: action, in: path, required: true, schema: {$ref: "#/components/schemas/Action"}}
    post:
      operationId: actOnCase
      summary: Act on a case. docs/procedure.md says what each action takes
      description: Every action accepts every member below, also as null. Any other member is refused.
      parameters: [{$ref: "#/components/parameters/key"}]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                reason: {type: string}
                reasons: {$ref: "#/components/schemas/Texts"}
                holds: {$ref: "#/components/schemas/Texts"}
                new_plate: {type: string}
                date: {$ref: "#/components/schemas/Date"}
                tracking: {type: string}
                vehicle: {type: string}
                force: {type: boolean}
                part2_card: {$ref: "#/components/schemas/Card"}
                part2_fields: {$ref: "#/components/schemas/Fields"}
                reference: {type: string}
                result: {enum: [found, not-found]}
                signals: {type: array, items: {$ref: "#/components/schemas/Signal"}}
                part2_issued: {type: boolean}
                decision: {enum: [granted, refused]}
                part2: {$ref: "#/components/schemas/Part2"}
      responses:
        "200": {$ref: "#/components/responses/Case"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/events:
    get:
      operationId: listEvents
      summary: Read what has happened, in order
      parameters:
        - {name: wait, in: query, description: "Seconds, at most 25.", schema: {type: integer}}
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: A page of events
          content:
            application/json:
              schema:
                type: object
                required: [items, next]
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Event"}}
                  next: {$ref: "#/components/schemas/Text"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/exchanges:
    get:
      operationId: listExchanges
      summary: Query the log of messages
      parameters:
        - {name: status, in: query, schema: {$ref: "#/components/schemas/ExchangeStatus"}}
        - {name: case, in: query, schema: {type: string, format: uuid}}
        - $ref: "#/components/parameters/peer"
        - $ref: "#/components/parameters/type"
        - $ref: "#/components/parameters/direction"
        - $ref: "#/components/parameters/vin"
        - $ref: "#/components/parameters/plate"
        - $ref: "#/components/parameters/since"
        - $ref: "#/components/parameters/until"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/order"
      responses:
        "200":
          description: A page of entries, or all of them as CSV
          content:
            text/csv: {}
            application/json:
              schema:
                type: object
                required: [items, next]
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Exchange"}}
                  next: {$ref: "#/components/schemas/Text"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/exchanges/{id}:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getExchange
      summary: Read one entry
      responses:
        "200":
          description: The entry
          content: {application/json: {schema: {$ref: "#/components/schemas/Exchange"}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/exchanges/{id}/message:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getMessage
      summary: Read a signed message, byte for byte
      responses:
        "200": {$ref: "#/components/responses/Xml"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/exchanges/{id}/answer:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getAnswer
      summary: Read its signed answer, byte for byte
      responses:
        "200": {$ref: "#/components/responses/Xml"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/exchanges/{id}/letter:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getLetter
      summary: Read an outgoing message of a case as a letter to print
      description: Without `lang` it is in the language of the recipient's authority, or else in English.
      parameters: [{$ref: "#/components/parameters/lang"}]
      responses:
        "200": {description: A page for A4 that needs no other file, content: {text/html: {}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/exchanges/{id}/resend:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      operationId: resendMessage
      summary: Queue a parked message again
      parameters: [{$ref: "#/components/parameters/key"}]
      responses:
        "200":
          description: It is queued
          content:
            application/json:
              schema: {type: object, required: [id, status], properties: {id: {type: string}, status: {const: queued}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/statistics:
    get:
      operationId: getStatistics
      summary: Read sums over the log
      parameters:
        - {name: by, in: query, schema: {enum: [month, day]}}
        - {name: section, in: query, schema: {enum: [exchanges, totals, availability, cases, flows]}}
        - $ref: "#/components/parameters/peer"
        - $ref: "#/components/parameters/type"
        - $ref: "#/components/parameters/direction"
        - $ref: "#/components/parameters/since"
        - $ref: "#/components/parameters/until"
      responses:
        "200":
          description: The sections, or one of them as CSV
          content:
            text/csv: {}
            application/json: {schema: {$ref: "#/components/schemas/Statistics"}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/audit:
    get:
      operationId: listAudit
      summary: Read who did or saw what
      parameters:
        - {name: user, in: query, schema: {type: string}}
        - {name: object, in: query, schema: {type: string}}
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: A page of records
          content:
            application/json:
              schema:
                type: object
                required: [items, next]
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/AuditRecord"}}
                  next: {$ref: "#/components/schemas/Text"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/gateway:
    get:
      operationId: getGateway
      summary: Describe this gateway and the caller
      responses:
        "200":
          description: The gateway
          content: {application/json: {schema: {$ref: "#/components/schemas/Gateway"}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/reference:
    get:
      operationId: getReference
      summary: List the fields, states, actions, messages, holds, signals, events and settings
      responses:
        "200":
          description: The lists
          content: {application/json: {schema: {$ref: "#/components/schemas/Reference"}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/peers:
    get:
      operationId: listPeers
      summary: List the peers with their health and queues
      parameters: [{$ref: "#/components/parameters/limit"}, {$ref: "#/components/parameters/after"}]
      responses:
        "200":
          description: A page of peers
          content:
            application/json:
              schema:
                type: object
                required: [items, next]
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Peer"}}
                  next: {$ref: "#/components/schemas/Text"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/authorities:
    get:
      operationId: listAuthorities
      summary: List the states' recorded authorities
      parameters: [{$ref: "#/components/parameters/limit"}, {$ref: "#/components/parameters/after"}]
      responses:
        "200":
          description: A page of authorities
          content:
            application/json:
              schema:
                type: object
                required: [items, next]
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      required: [state, name, address, email, language, issues_part2]
                      properties:
                        state: {type: string}
                        name: {$ref: "#/components/schemas/Text"}
                        address: {type: array, items: {type: string}}
                        email: {$ref: "#/components/schemas/Text"}
                        language: {enum: [en, de, fr, da, null]}
                        issues_part2: {type: [boolean, "null"]}
                  next: {$ref: "#/components/schemas/Text"}
        default: {$ref: "#/components/responses/Problem"}
  /metrics:
    get:
      operationId: getMetrics
      summary: Read the metrics for Prometheus
      security: []
      responses:
        "200": {description: The metrics, content: {text/plain: {}}}
        default: {$ref: "#/components/responses/Problem"}
  /healthz:
    get:
      operationId: getHealth
      summary: Whether the process is alive
      security: []
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Problem"}
  /readyz:
    get:
      operationId: getReadiness
      summary: Whether it can reach the database
      security: []
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Problem"}

webhooks:
  lookup:
    post:
      operationId: lookUpVehicles
      summary: vrx asks the state's own register, at `[register] lookup_url`
      description: docs/live-register.md has the rules. A client certificate may stand in for the token.
      security: [{token: []}, {}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              minProperties: 1
              maxProperties: 1
              properties: {vin: {type: string}, plate: {type: string}, document: {type: string}}
      responses:
        "200":
          description: Every vehicle that has it. Only an empty list means that there is none.
          content:
            application/json:
              schema:
                type: object
                required: [vehicles]
                properties:
                  vehicles:
                    type: array
                    maxItems: 1000
                    items:
                      type: object
                      required: [id, fields, signals]
                      properties:
                        id: {type: string, minLength: 1, maxLength: 200}
                        fields: {allOf: [{$ref: "#/components/schemas/Fields"}, {required: [E]}]}
                        signals: {type: array, items: {$ref: "#/components/schemas/Signal"}}
                        part2_issued: {type: [boolean, "null"]}
        default: {description: The register is unavailable}
  notify:
    post:
      operationId: takeEvents
      summary: vrx posts events, in order and at least once, to `[register] notify_url`
      security: [{token: []}, {}]
      parameters:
        - name: Vrx-Signature
          in: header
          required: true
          description: The Unix time, and the HMAC-SHA256 of that time, a full stop and the body.
          schema: {type: string, pattern: "^t=[0-9]+,v1=[0-9a-f]{64}$"}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [items, next]
              properties:
                items: {type: array, maxItems: 100, items: {$ref: "#/components/schemas/Event"}}
                next: {$ref: "#/components/schemas/Text"}
      responses:
        2XX: {description: The events are stored. An answer in HTML or XML does not count.}
        default: {description: They will be posted again}

components:
  securitySchemes:
    token: {type: http, scheme: bearer}

  parameters:
    id: {name: id, in: path, required: true, schema: {type: string}}
    key: {name: Idempotency-Key, in: header, schema: {type: string, maxLength: 255}}
    rules: {name: rules, in: query, schema: {enum: ["2003", "2025"]}}
    lang: {name: lang, in: query, schema: {enum: [en, de, fr, da]}}
    encoding: {name: encoding, in: query, description: Of a body that does not mark its own., schema: {type: string}}
    transliterate: {name: transliterate, in: query, schema: {type: boolean}}
    peer: {name: peer, in: query, schema: {$ref: "#/components/schemas/State"}}
    type: {name: type, in: query, description: A type of message., schema: {type: string}}
    direction: {name: direction, in: query, schema: {enum: [in, out]}}
    vin: {name: vin, in: query, schema: {type: string}}
    plate: {name: plate, in: query, schema: {type: string}}
    since: {name: since, in: query, description: A date or an instant., schema: {type: string}}
    until: {name: until, in: query, description: An instant or a date that is included., schema: {type: string}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, default: 100}}
    after: {name: after, in: query, description: The `next` of the page before., schema: {type: string}}
    order: {name: order, in: query, schema: {enum: [asc, desc]}}

  responses:
    Problem:
      description: A refusal by RFC 9457
      content: {application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}}
    Certificate:
      description: The certificate, in the format that Accept asks for
      content:
        application/json: {schema: {$ref: "#/components/schemas/Certificate"}}
        application/xml: {}
        text/plain: {}
    Card:
      description: The card's files, and what was changed on the way
      content:
        application/json:
          schema:
            type: object
            required: [card, notices]
            properties: {card: {$ref: "#/components/schemas/Card"}, notices: {$ref: "#/components/schemas/Texts"}}
    Vehicle:
      description: The vehicle
      content: {application/json: {schema: {$ref: "#/components/schemas/Vehicle"}}}
    Case:
      description: The case
      content: {application/json: {schema: {$ref: "#/components/schemas/Case"}}}
    Xml: {description: The XML, content: {application/xml: {}}}
    Status:
      description: It is
      content: {application/json: {schema: {type: object, required: [status], properties: {status: {type: string}}}}}

  schemas:
    Text: {type: [string, "null"]}
    Texts: {type: array, items: {type: string}}
    Date: {type: [string, "null"], format: date}
    Instant: {type: [string, "null"], format: date-time}
    State: {type: string, pattern: "^[A-Z]{2}$"}
    Side: {enum: [new, former]}
    CaseState: {enum: [open, rejected, withdrawn, notified, return-requested, returned, closed]}
    Confirmation: {enum: [none, pending, granted, refused]}
    Channel: {enum: [network, letter]}
    Part2: {enum: [presented, missing, not-issued, untold], description: "`untold` is only shown, for a letter that does not say."}
    Recorded: {const: true, description: "It is a clerk's word for what came by other means, and no signed answer."}
    Verdict: {enum: [authentic, unsigned, untrusted, revoked, invalid, null]}
    Signal: {enum: [stolen, scrapped, exported, suspended, cancelled, certificate-stolen, duplicate-issued]}
    ExchangeStatus: {enum: [received, refused, queued, sent, delivered, parked, failed, unsent, posted, settled]}
    Action:
      enum: [check-status, present-part2, request-confirmation, confirm, refuse, override, reject, withdraw,
        request-return, return, refuse-return, acknowledge-return, close, match, review,
        record-status, record-confirmation, record-dispatch, record-return-request, record-acknowledgement,
        record-confirmation-request, record-notice, record-rejection, record-return, record-return-refusal]
    Card:
      description: Each file as base64, by its identifier such as D001.
      type: object
      additionalProperties: {type: string, contentEncoding: base64}
    Fields:
      description: Texts by harmonised code, such as C.1.1.
      type: object
      additionalProperties: {type: string}
    Problem:
      type: object
      required: [type, title, status, code, detail]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        code: {type: string}
        detail: {type: string}
        request_id: {type: string}
    Update:
      type: object
      required: [fields]
      properties:
        number: {type: integer}
        applied: {type: boolean}
        date: {$ref: "#/components/schemas/Date"}
        fields: {$ref: "#/components/schemas/Fields"}
    Certificate:
      type: object
      required: [part, state, verdict, findings, fields, values, updates, current, national, protection]
      properties:
        part: {enum: [1, 2]}
        state: {$ref: "#/components/schemas/Text"}
        verdict: {$ref: "#/components/schemas/Verdict"}
        findings:
          type: array
          items:
            type: object
            required: [level, code, where, message]
            properties:
              level: {type: string}
              code: {type: string}
              where: {$ref: "#/components/schemas/Text"}
              message: {type: string}
        fields: {$ref: "#/components/schemas/Fields"}
        values: {type: object, additionalProperties: {type: number}}
        updates: {type: array, items: {$ref: "#/components/schemas/Update"}}
        current: {$ref: "#/components/schemas/Fields"}
        national:
          type: array
          items:
            type: object
            properties: {file: {type: string}, tag: {type: string}, name: {$ref: "#/components/schemas/Text"}, key: {type: string}, text: {type: string}}
        protection: {type: object, additionalProperties: {type: string}}
        b_tied_to_a: {type: [boolean, "null"]}
    Vehicle:
      type: object
      required: [id, fields, updates, current, signals, part2_issued, exported]
      properties:
        id: {type: string}
        fields: {$ref: "#/components/schemas/Fields"}
        updates: {type: array, items: {$ref: "#/components/schemas/Update"}}
        current: {$ref: "#/components/schemas/Fields"}
        signals: {type: array, items: {$ref: "#/components/schemas/Signal"}}
        part2_issued: {type: [boolean, "null"]}
        exported:
          type: [object, "null"]
          properties: {to: {$ref: "#/components/schemas/State"}, case: {type: string}, "on": {$ref: "#/components/schemas/Date"}}
        has_card: {type: boolean}
        has_national_data: {type: boolean}
    Answer:
      type: object
      required: [state, result, vehicles, exchange]
      properties:
        state: {$ref: "#/components/schemas/State"}
        result: {enum: [found, not-found, unavailable]}
        exchange: {type: string}
        reason: {type: string}
        vehicles:
          type: array
          items:
            type: object
            required: [fields, signals]
            properties:
              fields: {$ref: "#/components/schemas/Fields"}
              match: {enum: [exact, near, other, null], description: How its number compares with the one asked for.}
              signals: {$ref: "#/components/schemas/Texts"}
              confirmed_to: {$ref: "#/components/schemas/Texts"}
              part2_issued: {type: [boolean, "null"]}
              national_data: {type: string}
    Case:
      type: object
      required: [id, role, peer, state, confirmation, vin, part2, holds, deadlines, actions, history]
      properties:
        id: {type: string, format: uuid}
        role: {$ref: "#/components/schemas/Side"}
        peer: {$ref: "#/components/schemas/State"}
        channel: {$ref: "#/components/schemas/Channel"}
        letters:
          type: array
          items:
            type: object
            properties:
              exchange: {type: string, format: uuid}
              type: {type: string}
              status: {enum: [unsent, posted, settled]}
              due: {$ref: "#/components/schemas/Date"}
        state: {$ref: "#/components/schemas/CaseState"}
        confirmation: {$ref: "#/components/schemas/Confirmation"}
        vin: {type: string}
        plate: {$ref: "#/components/schemas/Text"}
        document: {$ref: "#/components/schemas/Text"}
        new_plate: {$ref: "#/components/schemas/Text"}
        vehicle: {$ref: "#/components/schemas/Text"}
        part2: {$ref: "#/components/schemas/Part2"}
        parts:
          type: array
          items:
            type: object
            properties: {part: {enum: [1, 2]}, medium: {enum: [card, paper]}, verdict: {$ref: "#/components/schemas/Verdict"}}
        verdict: {$ref: "#/components/schemas/Verdict"}
        holds: {$ref: "#/components/schemas/Texts"}
        hold_reasons: {type: object, additionalProperties: {type: string}}
        overridden: {$ref: "#/components/schemas/Texts"}
        status:
          type: [object, "null"]
          properties:
            checked_at: {$ref: "#/components/schemas/Instant"}
            differs: {$ref: "#/components/schemas/Texts"}
            part2_issued: {type: [boolean, "null"]}
            recorded: {$ref: "#/components/schemas/Recorded"}
        created_at: {$ref: "#/components/schemas/Instant"}
        withdrawn_on: {$ref: "#/components/schemas/Date"}
        notified_on: {$ref: "#/components/schemas/Date"}
        deadlines:
          type: object
          properties:
            notify_by: {$ref: "#/components/schemas/Date"}
            request_return_by: {$ref: "#/components/schemas/Date"}
            keep_until: {$ref: "#/components/schemas/Date"}
        due: {$ref: "#/components/schemas/Date"}
        return:
          type: [object, "null"]
          properties:
            requested_on: {$ref: "#/components/schemas/Date"}
            late: {type: boolean}
            returned_on: {$ref: "#/components/schemas/Date"}
            tracking: {$ref: "#/components/schemas/Text"}
        actions: {type: array, items: {$ref: "#/components/schemas/Action"}}
        applicant: {type: [object, "null"], properties: {name: {type: string}}}
        history:
          type: array
          items:
            type: object
            properties:
              at: {$ref: "#/components/schemas/Instant"}
              what: {type: string}
              state: {type: string}
              by: {$ref: "#/components/schemas/Text"}
              recorded: {$ref: "#/components/schemas/Recorded"}
              detail: {type: object}
    Event:
      type: object
      required: [id, at, type]
      properties:
        id: {type: string}
        at: {$ref: "#/components/schemas/Instant"}
        type: {type: string}
        case: {type: string}
        peer: {$ref: "#/components/schemas/State"}
        vin: {$ref: "#/components/schemas/Text"}
        role: {$ref: "#/components/schemas/Side"}
        state: {$ref: "#/components/schemas/CaseState"}
        vehicle: {type: string}
        deadline: {type: string}
        late: {type: boolean}
        recorded: {$ref: "#/components/schemas/Recorded"}
        channel: {const: letter}
        exchange: {type: string}
    Exchange:
      type: object
      required: [id, created_at, direction, peer, type, status]
      properties:
        id: {type: string, format: uuid}
        created_at: {$ref: "#/components/schemas/Instant"}
        answered_at: {$ref: "#/components/schemas/Instant"}
        direction: {enum: [in, out]}
        peer: {$ref: "#/components/schemas/State"}
        type: {$ref: "#/components/schemas/Text"}
        status: {$ref: "#/components/schemas/ExchangeStatus"}
        case: {$ref: "#/components/schemas/Text"}
        vin: {$ref: "#/components/schemas/Text"}
        plate: {$ref: "#/components/schemas/Text"}
        attempts: {type: integer}
        repeats: {type: integer}
        response_ms: {type: [number, "null"]}
        failure: {$ref: "#/components/schemas/Text"}
        detail: {$ref: "#/components/schemas/Text"}
        user: {$ref: "#/components/schemas/Text"}
        purpose: {$ref: "#/components/schemas/Text"}
    Volume:
      type: object
      required: [period, messages]
      properties:
        period: {type: string}
        peer: {$ref: "#/components/schemas/State"}
        type: {type: string}
        direction: {enum: [in, out]}
        messages: {type: integer}
        failures: {type: integer}
        retries: {type: integer}
        median_ms: {type: [number, "null"]}
        p99_ms: {type: [number, "null"]}
    Statistics:
      type: object
      required: [by]
      properties:
        by: {enum: [month, day]}
        exchanges: {type: array, items: {$ref: "#/components/schemas/Volume"}}
        totals: {type: array, items: {$ref: "#/components/schemas/Volume"}}
        availability:
          type: array
          items:
            type: object
            properties:
              period: {type: string}
              peer: {$ref: "#/components/schemas/State"}
              heartbeats: {type: integer}
              answered: {type: integer}
              availability: {type: number}
        cases:
          type: array
          items:
            type: object
            properties:
              period: {type: string}
              peer: {$ref: "#/components/schemas/State"}
              role: {$ref: "#/components/schemas/Side"}
              opened: {type: integer}
              confirmations_granted: {type: integer}
              confirmations_refused: {type: integer}
              rejections: {type: integer}
              withdrawals: {type: integer}
              notices_in_time: {type: integer}
              notices_late: {type: integer}
              returns_requested: {type: integer}
              returns_requested_late: {type: integer}
              returns: {type: integer}
        flows:
          type: array
          items:
            type: object
            properties: {from: {$ref: "#/components/schemas/State"}, to: {$ref: "#/components/schemas/State"}, vehicles: {type: integer}}
    AuditRecord:
      type: object
      required: [id, at, user, action]
      properties:
        id: {type: string}
        at: {$ref: "#/components/schemas/Instant"}
        user: {type: string}
        action: {type: string}
        object: {$ref: "#/components/schemas/Text"}
        detail: {$ref: "#/components/schemas/Text"}
    Gateway:
      type: object
      required: [state, version, today, user]
      properties:
        state: {$ref: "#/components/schemas/State"}
        version: {type: string}
        time_zone: {type: string}
        today: {$ref: "#/components/schemas/Date"}
        user: {type: object, properties: {name: {type: string}, role: {enum: [admin, registry, clerk, analyst]}}}
        certificates:
          type: array
          items:
            type: object
            properties: {purpose: {type: string}, name: {type: string}, expires_on: {$ref: "#/components/schemas/Date"}}
    Labels:
      description: By language code.
      type: [object, "null"]
      additionalProperties: {type: string}
    Reference:
      type: object
      required: [fields, states]
      properties:
        fields:
          type: array
          items:
            type: object
            properties:
              key: {type: string}
              part: {enum: [1, 2]}
              type: {type: string}
              unit: {$ref: "#/components/schemas/Text"}
              mandatory: {type: boolean}
              update: {type: boolean}
              labels: {$ref: "#/components/schemas/Labels"}
              group: {$ref: "#/components/schemas/Labels"}
        states:
          type: array
          items:
            type: object
            properties: {code: {$ref: "#/components/schemas/State"}, mark: {type: string}, name: {type: string}}
        actions:
          type: array
          items:
            type: object
            properties:
              name: {$ref: "#/components/schemas/Action"}
              role: {enum: [new, former, either]}
              opens_case: {type: boolean, description: It can also be the `record` of a new case.}
              states: {type: array, items: {$ref: "#/components/schemas/CaseState"}}
              title: {type: string}
              explanation: {type: string}
              main: {type: boolean, description: It is the usual next step wherever it is allowed.}
              members:
                type: array
                items:
                  type: object
                  properties:
                    name: {type: string}
                    type: {enum: [text, texts, date, boolean, boolean-or-null, choice, signals, holds, card, fields]}
                    choices: {$ref: "#/components/schemas/Texts"}
                    required: {type: boolean}
                    label: {type: string}
        messages:
          type: array
          items:
            type: object
            properties: {name: {type: string}, from: {enum: [any, new, former, answer]}, opens_case: {type: boolean}}
        holds:
          type: array
          items:
            type: object
            properties: {name: {type: string}, explanation: {type: string}, overridable: {type: boolean}}
        signals: {type: array, items: {$ref: "#/components/schemas/Signal"}}
        events:
          type: array
          items: {type: object, properties: {name: {type: string}, meaning: {type: string}}}
        settings:
          type: array
          items:
            type: object
            properties: {section: {type: string}, name: {type: string}, default: {$ref: "#/components/schemas/Text"}}
    Peer:
      type: object
      required: [state, url, queue]
      properties:
        state: {$ref: "#/components/schemas/State"}
        url: {type: string}
        one_part: {type: boolean}
        letter_c: {type: boolean}
        may_send: {type: [array, "null"], items: {type: string}}
        certificates:
          type: [array, "null"]
          items:
            type: object
            properties: {purpose: {enum: [tls, signing]}, fingerprint: {type: string}, expires_at: {$ref: "#/components/schemas/Instant"}}
        heartbeat:
          type: [object, "null"]
          properties:
            at: {$ref: "#/components/schemas/Instant"}
            available: {type: boolean}
            failure: {$ref: "#/components/schemas/Text"}
            response_ms: {type: [integer, "null"]}
            clock_skew_ms: {type: [integer, "null"]}
        queue: {type: object, properties: {queued: {type: integer}, parked: {type: integer}}}
