import { readQuotes } from 'montegpu';
import { expect, test } from 'vitest';

const product = { type: 'vanilla', option: 'call' };
const read = (text, options = { product }) => readQuotes(new TextEncoder().encode(text), options);
const expected = [
  { product: { ...product, expiry: '6M', strike: 4500 }, blackVolatility: 0.215 },
  { product: { ...product, expiry: '2027-06-30', strike: 950 }, blackVolatility: 0.19 },
];

test.each([
  'expiry,strike,blackVolatility\n6M,4500,0.215\n2027-06-30,950,0.19',
  '\ufeffQuotes of Monday\r\n\r\nExpiry,Strike,Black vol (%),Remarks\r\n6 months,"4,500",21.5,wide\r\n30 Jun 2027,950,19,\r\n',
  'Expiry;Strike;black_volatility\n6M;4.500;21,5%\n30.06.2027;950;19%\nTotal;;40,5%',
  ',expiry,strike,BlackVol bp\n0,6M,4500,2150\n1,46568,950,1900\nSource: our own desk',
])('one table, spelt in way %#', async (text) => {
  expect(await read(text)).toEqual(expected);
});

test("rows may hold different products, a bond's keys and yield volatilities", async () => {
  const text = [
    'type,option,strike,expiry,maturity,bond.maturity,price,yield volatility,weight',
    'Bond Option,Put,0.9,1,,5,0.01,,2',
    'bond,,,,3,,0.88,,',
    ',,,,2Y,,,19%,',
  ].join('\n');
  expect(await read(text, {})).toEqual([
    {
      product: { type: 'bondOption', option: 'put', strike: 0.9, expiry: 1, bond: { maturity: 5 } },
      price: 0.01,
      weight: 2,
    },
    { product: { type: 'bond', maturity: 3 }, price: 0.88 },
    { maturity: '2Y', yieldVolatility: 0.19 },
  ]);
});

test('options settle an unknown column and the order of dates', async () => {
  const quotes = await read('expiry,strike,price,bid\n03/06/2027,100,5,4', {
    product,
    ignore: ['Bid'],
    dateOrder: 'dmy',
  });
  expect(quotes).toEqual([{ product: { ...product, expiry: '2027-06-03', strike: 100 }, price: 5 }]);
});

test.each([
  ['expiry,strke,price\n1,100,5', /"strke" is not known; did you mean "strike"/],
  ['expiry,strike,price\n1,"4,500",5', /"4,500" in row 2 may have a decimal comma/],
  ['expiry,strike,price\n03/06/2027,100,5', /^quotes.dateOrder: .*say which with quotes.dateOrder/],
  ['expiry,strike,price\n1,100,5\n2,100,', /row 3 has no price/],
  ['expiry,strike,price\n1,100,5\n2,\x1b[2J,6', /^quotes.1.product.strike: .*"\\u001b\[2J" \(row 3 of the file\)/],
  ['expiry,strike,price\n1,100,5,25', /row 2 has a cell in column 4/],
  ['expiry,strike\n1,100', /no heading price/],
])('fault %# is named', async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});
