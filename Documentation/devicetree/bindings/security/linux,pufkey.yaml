# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/security/linux,pufkey.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Physically unclonable function as a source of device keys

maintainers:
  - The pufkey maintainers <maintainers@users.noreply.pufkey.example>

description:
  Names memory whose power-up contents, or counters whose values, are unique to
  the chip, and the public helper data with which keys are recovered from them.
  Nothing may write to such memory before the driver has read it. A machine has
  at most one such node.

properties:
  compatible:
    const: linux,pufkey

  reg:
    maxItems: 1
    description:
      On-chip SRAM or a block of 32-bit counters. Both ends are aligned to four
      bytes.

  memory-region:
    maxItems: 1
    description: Reserved memory with the no-map property.

  sram:
    maxItems: 1
    description:
      A reserved child of an mmio-sram bank, without the pool, export and
      protect-exec properties. The bank's clocks and power domains are turned on
      too.

  clocks:
    minItems: 1
    maxItems: 8
    description: All that must run for the PUF to be read.

  power-domains:
    minItems: 1
    maxItems: 8
    description: All that must be on for the PUF to be read.

  linux,puf-source:
    $ref: /schemas/types.yaml#/definitions/phandle
    description: A device whose own driver supplies the reads.

  nvmem-cells:
    minItems: 1
    maxItems: 3

  nvmem-cell-names:
    description:
      The cell "puf" is the PUF. The cell "helper" starts with the helper file,
      and may be larger. The cell "helper-digest" has 32 bytes, which can be
      written only once. They are the SHA-256 of the only helper file to accept.
    minItems: 1
    items:
      - enum: [puf, helper, helper-digest]
      - enum: [helper, helper-digest]
      - const: helper-digest

  firmware-name:
    minItems: 1
    items:
      - description:
          The helper file, unless linux,helper-data or an nvmem cell holds it.
          By default pufkey/helper.bin.
      - description:
          The fleet model for ring oscillators. By default pufkey/model.bin.

  linux,helper-data:
    $ref: /schemas/types.yaml#/definitions/uint8-array
    minItems: 1
    maxItems: 65535
    description: The helper file itself.

  linux,helper-digest:
    $ref: /schemas/types.yaml#/definitions/string
    pattern: "^[0-9a-fA-F]{64}$"
    description:
      The SHA-256 of the only helper file to accept. It also rules out raw
      reads.

  linux,model-digest:
    $ref: /schemas/types.yaml#/definitions/string
    pattern: "^[0-9a-fA-F]{64}$"
    description:
      The SHA-256 of the only fleet model to accept. Required if the helper file
      is pinned and needs a model.

  linux,policy:
    $ref: /schemas/types.yaml#/definitions/uint8-array
    minItems: 1
    maxItems: 1024
    description:
      The policy file itself, which is the same for all boards of a design. Only
      a helper file that matches it is accepted. It also rules out raw reads,
      other than those of linux,provision.

  linux,provision:
    type: boolean
    description:
      Let the initramfs read the PUF, so that the device can enroll itself. It
      takes a policy.

  linux,keys:
    $ref: /schemas/types.yaml#/definitions/string-array
    minItems: 1
    maxItems: 256
    items:
      pattern: "^(logon|user|fscrypt-provisioning):[^\\s,:]{1,64}:[0-9]+$"
    description: The keys to install, each as TYPE:NAME:BYTES.

  linux,salt:
    $ref: /schemas/types.yaml#/definitions/string
    pattern: "^[!#-~]{1,128}$"
    description: Text on which every key depends.

  linux,invert:
    type: boolean
    description:
      Store the inverse of the memory's power-up contents once they have been
      read, to slow its ageing.

  linux,no-renewal:
    type: boolean
    description:
      Never make a new helper file from a later read, because something that is
      not trusted can write to the memory before the kernel starts.

  linux,wipe:
    type: boolean
    description:
      Clear the PUF once it has been read. There are then no keys after a warm
      reset, until the power is cycled.

  linux,hold-root:
    type: boolean
    description: Keep the root secret in memory, to derive and seal keys later.

required:
  - compatible

oneOf:
  - required: [reg]
  - required: [memory-region]
  - required: [sram]
  - required: ["linux,puf-source"]
  - required: [nvmem-cells, nvmem-cell-names]
    properties:
      nvmem-cells: true
      nvmem-cell-names:
        contains:
          const: puf

additionalProperties: false

examples:
  - |
    sram@900000 {
        compatible = "mmio-sram";
        reg = <0x900000 0x40000>;
        #address-cells = <1>;
        #size-cells = <1>;
        ranges = <0 0x900000 0x40000>;

        puf_sram: pufkey-sram@30000 {
            reg = <0x30000 0x1000>;
        };
    };

    pufkey {
        compatible = "linux,pufkey";
        sram = <&puf_sram>;
        linux,keys = "user:luks:32";
    };

  - |
    pufkey@48000 {
        compatible = "linux,pufkey";
        reg = <0x48000 0x1000>;
        clocks = <&clock_controller 12>;
        power-domains = <&power_controller 3>;
        linux,keys = "logon:disk:64", "user:app:32";
        linux,helper-digest =
            "00112233445566778899aabbccddeeff00112233445566778899aabbccddeeff";
    };

  - |
    pufkey {
        compatible = "linux,pufkey";
        memory-region = <&puf_memory>;
        nvmem-cells = <&helper_cell>;
        nvmem-cell-names = "helper";
        linux,keys = "fscrypt-provisioning:home:64";
        linux,hold-root;
    };
